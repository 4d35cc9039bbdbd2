using Plume.Assembly;
using Plume.Kernels;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

/// <summary>
/// The operator, the residual and the cell matrices against <see cref="ScalarForm"/>, term by term and all together.
/// </summary>
public sealed class WeakFormTests
{
    /// <summary>
    /// Members take these many inputs in turn. No width is a multiple of it, so a vector of the wrong members shows.
    /// </summary>
    private const int Variants = 3;

    private const double Tolerance = 1e-12;

    private static readonly Terms Everything = new()
    {
        Part = Part.Coupled,
        Sigma = 30,
        Inertia = 1.3,
        Capacity = 0.7,
        Smoothing = 0.01,
        Viscosity = 0.2,
        Conduction = 0.3,
        ConvectsMomentum = true,
        ConvectsHeat = true,
        Buoyancy = 1,
    };

    private static readonly Trial[] Trials =
    [
        new("flow mass", new() { Part = Part.Velocity, Sigma = 3, Inertia = 2 }, Uses.Rate),
        new("heat mass", new() { Part = Part.Heat, Sigma = 3, Capacity = 2 }, Uses.Rate),
        new("smoothing", new() { Part = Part.Coupled, Sigma = 3, Inertia = 2, Smoothing = 0.5 }, Uses.Rate),
        new("viscosity", new() { Part = Part.Velocity, Viscosity = 2 }),
        new("conduction", new() { Part = Part.Heat, Conduction = 2 }),
        new("flow convection", new() { Part = Part.Velocity, ConvectsMomentum = true }),
        new("heat convection", new() { Part = Part.Heat, ConvectsHeat = true }),
        new("divergence", new() { Part = Part.Flow }),
        new("buoyancy", new() { Part = Part.Coupled, Buoyancy = 1 }),
        new("lagged buoyancy", new() { Part = Part.Flow, Buoyancy = 1 }, Uses.Buoyant | Uses.UpField),
        new("stress", new() { Part = Part.Velocity, Viscosity = 2, Stress = true }),
        new("varying stress", new() { Part = Part.Velocity, Viscosity = 2, Stress = true }, Uses.Viscosity),
        new("flow fluctuation", new() { Part = Part.Velocity, ConvectsMomentum = true }, Uses.Explicit),
        new("heat fluctuation", new() { Part = Part.Heat, ConvectsHeat = true }, Uses.Explicit),
        new("SUPG", new() { Part = Part.Heat, ConvectsHeat = true, Supg = true }),
        new("sources", new() { Part = Part.Coupled }, Uses.Sources),
        new("sources with fluxes", new() { Part = Part.Coupled }, Uses.Sources | Uses.Fluxes | Uses.OwnData),
        new("balanced convection", new() { Part = Part.Heat, ConvectsHeat = true, Balanced = true }, Uses.Explicit),
        new("balanced buoyancy", new() { Part = Part.Velocity, Buoyancy = 1, Balanced = true }, Uses.Buoyant),
        new("flow step", Everything with { Part = Part.Flow }, Uses.Rate | Uses.Buoyant),
        new("all", Everything, Uses.Rate | Uses.Explicit | Uses.Sources | Uses.OneLag),
        new("faded buoyancy", new() { Part = Part.Coupled, Buoyancy = 1, Balanced = true, Fading = 0.3 }),
        new("all balanced", Everything with { Balanced = true, Stress = true }, Uses.Rate | Uses.UpField),
        new(
            "all that varies", Everything with { Stress = true, Supg = true, Balanced = true },
            ~(Uses.Maps | Uses.OneLag)),
        new("curved", Everything with { Stress = true, Balanced = true }, Uses.Rate | Uses.Explicit | Uses.Maps),
        new("curved flow", Everything with { Part = Part.Flow }, Uses.Maps),
    ];

    [Flags]
    private enum Uses
    {
        None = 0,
        Rate = 1,
        Buoyant = 2,
        Explicit = 4,
        UpField = 8,
        Viscosity = 16,
        Sources = 32,
        Fluxes = 64,

        /// <summary>Each member has its own sources and gravity.</summary>
        OwnData = 128,
        Maps = 256,

        /// <summary>The buoyancy takes the explicit state.</summary>
        OneLag = 512,
    }

    [Theory]
    [MemberData(nameof(Specimen.Families), MemberType = typeof(Specimen))]
    public void MatchesTheScalarFormWithSolids(int dimension, string family) =>
        Compare(Specimen.Threaded(dimension, family, solids: true));

    [Fact]
    public void MatchesTheScalarFormOnAPeriodicFluid() =>
        Compare(new([9, 11], Specimen.TaylorHood, solids: false, periodic: true));

    /// <summary>The cells leave each number of spare lanes in a vector of floats.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void MatchesTheScalarFormAtEveryRemainder(int dimension)
    {
        for (int cells = 1; cells <= Simd.Floats + 1; cells++)
        {
            using Specimen specimen = new(dimension == 2 ? [3, 3] : [2, 2, 1], Specimen.TaylorHood, fluidCells: cells);
            Compare(specimen, [specimen.Form(Team.Alone)], Trials.Where(trial => trial.Name is "flow step" or "all"));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheShortRuleIsExactForTheBubble(int dimension)
    {
        using Specimen specimen = Specimen.Small(dimension, Specimen.Mini, solids: false);
        FormInputs inputs = new(Everything, specimen.State(), specimen.State(), specimen.Random.Vector(dimension))
        {
            Rate = specimen.State(),
        };
        foreach (FormInputs form in new[] { inputs, inputs with { Terms = Everything with { Balanced = true } } })
        {
            Numbers.AssertClose(
                new ScalarForm(specimen.Spaces, Quadrature.OfDegree(dimension, 3 * dimension + 2)).Evaluate(form),
                new ScalarForm(specimen.Spaces).Evaluate(form), Tolerance, "the two rules");
        }
    }

    private static void Compare(Specimen owned)
    {
        using Specimen specimen = owned;
        using Team team = new(3);
        BoussinesqOperator[] forms = [specimen.Form(Team.Alone), specimen.Form(team)];
        Assert.Equal(3, forms[1].Everywhere.Workers);
        Compare(specimen, forms, Trials);
    }

    private static void Compare(Specimen specimen, BoussinesqOperator[] forms, IEnumerable<Trial> trials)
    {
        ScalarForm reference = new(specimen.Spaces);
        foreach (Trial trial in trials)
        {
            double[] wind = Array.ConvertAll(specimen.State(), value => 20 * value);
            double[] up = specimen.Random.Vector(specimen.Spaces.Dimension);
            FormInputs[] members =
                [.. Enumerable.Range(0, Variants).Select(variant => Draw(specimen, trial, variant, wind, up))];
            double[][] residuals = Array.ConvertAll(members, reference.Evaluate);
            double[][] products =
                trial.Uses == Uses.None ? residuals : Array.ConvertAll(members, m => reference.Evaluate(AsMatrix(m)));
            Assert.Contains(residuals[0], value => value != 0);
            foreach (BoussinesqOperator form in forms)
            {
                form.Maps = Store(specimen.Arena, specimen.Domain.Batches, members[0].Maps is { } maps ? [maps] : []);
                form.Linearize(specimen.Arena.Holding(wind));
                form.Up = up;
                foreach (int width in Numbers.Widths)
                {
                    FormInputs[] block = [.. Enumerable.Range(0, width).Select(m => members[m % Variants])];
                    CompareBlock(specimen, form, trial, block, residuals, products);
                }
            }
        }
    }

    private static void CompareBlock(
        Specimen specimen, BoussinesqOperator form, Trial trial, FormInputs[] members, double[][] residuals,
        double[][] products)
    {
        using Arena arena = new();
        Domain domain = specimen.Domain;
        Terms terms = trial.Terms;
        int width = members.Length;
        Block State(Func<FormInputs, double[]?> pick) =>
            pick(members[0]) is null ? default : arena.Holding([.. members.Select(pick)!]);
        CellData? Data(Func<FormInputs, CellValues?> pick, int batches) =>
            Store(
                arena, batches,
                [.. members.Take(trial.Uses.HasFlag(Uses.OwnData) ? width : 1).Select(pick).OfType<CellValues>()]);
        string what = $"{trial.Name}, width {width}, {form.Everywhere.Workers} threads";

        if (terms.Buoyancy is not null)
            terms.Buoyancy = Numbers.Each(width, m => members[m].Terms.Buoyancy!.Value[0]);
        form.UpField = Data(member => member.UpField, domain.FluidBatches);
        form.Viscosity = Data(member => member.Viscosity, domain.FluidBatches);
        Block x = form.Spaces.Slice(State(member => member.Unknowns), terms.Part);
        Block y = arena.Filled(x.Rows, width, (_, _) => double.NaN);
        form.Apply(terms, x, y);
        for (int m = 0; m < width; m++)
            Numbers.AssertClose(products[m % Variants], y.Member(m), Tolerance, $"operator: {what}");

        Block convected = State(member => member.Explicit);
        ResidualInputs inputs = new()
        {
            Rate = State(member => member.Rate),
            Buoyant = members[0].Buoyant == members[0].Explicit ? convected : State(member => member.Buoyant),
            Explicit = convected,
            Force = Data(member => member.Force, domain.FluidBatches),
            ForceFactor = members[0].ForceFactor,
            Heating = Data(member => member.Heating, domain.Batches),
        };
        form.Residual(terms, x, inputs, y);
        for (int m = 0; m < width; m++)
            Numbers.AssertClose(residuals[m % Variants], y.Member(m), Tolerance, $"residual: {what}");

        if (width == 1)
        {
            form.Apply(terms, x, y, Precision.Single);
            Numbers.AssertClose(products[0], y.Member(0), 3e-6, $"operator in single precision: {what}");
            double[] test = specimen.Random.Vector(x.Rows);
            form.ApplyTransposed(terms, arena.Holding(test), y);
            double size = Math.Sqrt(Numbers.Dot(test, test) * Numbers.Dot(products[0], products[0]));
            Assert.Equal(Numbers.Dot(test, products[0]), Numbers.Dot(y.Member(0), x.Member(0)), Tolerance * size);
        }

        foreach (Precision precision in width == 1 ? Enum.GetValues<Precision>() : [])
        {
            CellMatrices matrices = specimen.Matrices(terms.Part, precision);
            form.Assemble(terms, matrices);
            double tolerance = precision == Precision.Single ? 1e-6 : Tolerance;
            Numbers.AssertClose(
                products[0], specimen.Multiply(matrices, terms.Part, x.Member(0)), tolerance, $"cell matrices: {what}");
        }
    }

    private static FormInputs AsMatrix(FormInputs inputs) => inputs with
    {
        Rate = Array.ConvertAll(inputs.Unknowns, value => inputs.Terms.Sigma * value),
        Buoyant = null,
        Explicit = null,
        Force = null,
        Heating = null,
    };

    private static FormInputs Draw(Specimen specimen, Trial trial, int variant, double[] wind, double[] up)
    {
        int d = specimen.Spaces.Dimension, points = specimen.Spaces.Rule.Count;
        int numbers = trial.Uses.HasFlag(Uses.Fluxes) ? d + 1 : 1;
        double[]? State(Uses use) => trial.Uses.HasFlag(use) ? specimen.State() : null;
        CellValues? Values(Uses use, int count)
        {
            double[] noise = new Random(count + (trial.Uses.HasFlag(Uses.OwnData) ? variant : 0)).Vector(4096);
            return trial.Uses.HasFlag(use)
                ? new(count, (slot, index) => noise[(slot * 131 + index) % noise.Length])
                : null;
        }

        double[]? convected = State(Uses.Explicit);
        Terms terms = trial.Terms.Buoyancy is null ? trial.Terms : trial.Terms with { Buoyancy = 2 + variant };
        return new(terms, specimen.State(), wind, up)
        {
            Rate = State(Uses.Rate),
            Buoyant = trial.Uses.HasFlag(Uses.OneLag) ? convected : State(Uses.Buoyant),
            Explicit = convected,
            UpField = Values(Uses.UpField, d * points),
            Viscosity = Values(Uses.Viscosity, 2 * points),
            Maps = trial.Uses.HasFlag(Uses.Maps) ? Bent(specimen.Domain, points) : null,
            Force = Values(Uses.Sources, d * points * numbers),
            ForceFactor = 0.6,
            Heating = Values(Uses.Sources, points * numbers),
        };
    }

    /// <summary>Each entry of a cell's affine map, changed by up to a fifth at each point.</summary>
    private static CellValues Bent(Domain domain, int points)
    {
        int entries = domain.Dimension * domain.Dimension + 1;
        return new(
            entries * points, (slot, index) =>
                domain.Geometry[slot, index % entries] * (1 + Math.Sin(slot + index) / 5));
    }

    private static CellData? Store(Arena arena, int batches, CellValues[] members)
    {
        if (members.Length == 0)
            return null;
        CellData data = new(arena, batches, members[0].Count, members.Length);
        for (int i = 0; i < batches * members.Length; i++)
        {
            (int member, int batch) = Math.DivRem(i, batches);
            Span<double> values = data.Batch(batch, member);
            for (int k = 0; k < values.Length; k++)
                values[k] = members[member].At(batch * Simd.Doubles + k % Simd.Doubles, k / Simd.Doubles);
        }
        return data;
    }

    private sealed record Trial(string Name, Terms Terms, Uses Uses = Uses.None);
}
