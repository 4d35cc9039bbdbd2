using System.Collections.Concurrent;
using Plume.Assembly;
using Plume.Kernels;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

public sealed class OperatorTests
{
    private static readonly Terms Convection =
        new() { Part = Part.Coupled, ConvectsMomentum = true, ConvectsHeat = true };

    [Theory]
    [MemberData(nameof(Specimen.Families), MemberType = typeof(Specimen))]
    public void NewtonsMatrixIsTheDerivativeOfTheResidual(int dimension, string family)
    {
        using Specimen specimen = Specimen.Small(dimension, family, solids: true);
        Terms plain = Convection with
        {
            Newton = true,
            Sigma = 4,
            Inertia = 1.3,
            Capacity = 0.7,
            Smoothing = 0.05,
            Viscosity = 0.4,
            Conduction = 0.6,
            Buoyancy = 3,
        };
        foreach (Terms terms in new[] { plain, plain with { Stress = true }, plain with { Supg = true } })
        {
            CompareWithDifferences(specimen, terms);
            CompareWithDifferences(specimen, terms with { Balanced = true });
        }
    }

    [Theory]
    [MemberData(nameof(Specimen.Families), MemberType = typeof(Specimen))]
    public void ConvectionIsSkewWhenNoFluidCrossesTheWalls(int dimension, string family)
    {
        using Specimen specimen = Specimen.Small(dimension, family, solids: false);
        BoussinesqOperator form = specimen.Form(Team.Alone);
        form.Linearize(specimen.Interpolate(
            1, (field, x, _) => field < dimension && x[field] is 0 or 1 ? 0 : specimen.Random.Signed()));
        foreach (Part part in new[] { Part.Velocity, Part.Heat })
        {
            int rows = specimen.Spaces.RowsOf(part);
            double[] w = specimen.Random.Vector(rows), z = specimen.Random.Vector(rows);
            double Form(double[] trial, double[] test)
            {
                Block product = specimen.Arena.Block(rows);
                form.Apply(Convection with { Part = part }, specimen.Arena.Holding(trial), product);
                return Numbers.Dot(product.Member(0), test);
            }

            Assert.True(Math.Abs(Form(w, z)) > 1e-4);
            Assert.Equal(-Form(w, z), Form(z, w), 1e-14);
            Assert.Equal(0, Form(w, w), 1e-14);
        }
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    public void ThreadsNeverHoldTheSameVertexInOnePhase(int dimension, bool periodic)
    {
        using Specimen specimen =
            new(dimension == 2 ? [21, 13] : [5, 4, 4], Specimen.TaylorHood, solids: true, periodic);
        using Team team = new(5);
        Domain domain = specimen.Domain;
        CellLoop loop = new(specimen.Spaces, Enumerable.Range(0, domain.Groups), team, specimen.Arena);
        int corners = Simd.Floats * domain.Corners;
        Assert.Equal(5, loop.Phases[0].Length);
        foreach (int[][] phase in loop.Phases)
        {
            int[] held =
                [.. phase.SelectMany(
                    own => own.SelectMany(group => domain.WrappedVertices[(group * corners)..][..corners]).Distinct())];
            Assert.Distinct(held);
        }

        ConcurrentBag<int> visited = [];
        loop.Run(new Visit(visited), 1);
        Assert.Equal(Enumerable.Range(0, domain.Batches), visited.Order());
    }

    [Fact]
    public void RefusesMoreScratchThanThereIs()
    {
        using Specimen specimen = Specimen.Small(2, Specimen.TaylorHood, solids: false);
        Assert.Throws<InvalidOperationException>(() => specimen.Form(Team.Alone).Everywhere.Run(new Greedy(), 1));
    }

    [Fact]
    public void RefusesInputsThatTheKernelsWouldOverrun()
    {
        using Specimen specimen = Specimen.Small(2, Specimen.TaylorHood, solids: true);
        Arena arena = specimen.Arena;
        Discretization spaces = specimen.Spaces;
        Domain domain = specimen.Domain;
        BoussinesqOperator form = specimen.Form(Team.Alone);
        int points = spaces.Rule.Count, pressures = spaces.RowsOf(Part.Pressure);
        Block x = arena.Block(spaces.Rows, Block.NarrowWidth), y = arena.Block(spaces.Rows, Block.NarrowWidth);
        Assert.All<Action>(
            [
                () => form.Apply(new() { Part = Part.Pressure }, arena.Block(pressures), arena.Block(pressures)),
                () => form.Apply(new() { Part = Part.Velocity | Part.Heat }, x, y),
                () => form.Apply(new() { Part = Part.Heat }, x, y),
                () => form.Apply(Convection with { Newton = true }, x, y),
                () => form.Residual(Convection, x, new() { Rate = arena.Block(spaces.Rows) }, y),
                () => form.Residual(Convection, x, new() { Force = new(arena, domain.Batches, points) }, y),
                () => form.Residual(Convection, x, new() { Heating = new(arena, domain.FluidBatches, points) }, y),
                () =>
                    form.Residual(Convection, x, new() { Heating = new(arena, domain.Batches, points, members: 2) }, y),
                () => form.Assemble(Convection, specimen.Matrices(Part.Heat, Precision.Double)),
                () => form.Linearize(x),
            ],
            call => Assert.ThrowsAny<ArgumentException>(call));
    }

    private static void CompareWithDifferences(Specimen specimen, Terms terms)
    {
        const double Step = 1e-5;
        Arena arena = specimen.Arena;
        Discretization spaces = specimen.Spaces;
        BoussinesqOperator form = specimen.Form(Team.Alone);
        form.Up = specimen.Random.Vector(spaces.Dimension);
        form.Viscosity = terms.Stress ? new(arena, specimen.Domain.FluidBatches, 2 * spaces.Rule.Count) : null;
        PointSampler sampler = new(spaces, spaces.Rule, arena);
        CellData heating = new(arena, specimen.Domain.Batches, spaces.Rule.Count);
        for (int batch = 0; batch < heating.Batches; batch++)
            specimen.Random.Vector(sampler.Length).CopyTo(heating.Batch(batch));

        // The flow is fast enough for τ to depend on it.
        double[] state =
            [.. specimen.State().Select((value, row) => row < spaces.StartOf(Part.Pressure) ? 50 * value : value)];
        double[] direction = specimen.State(), past = specimen.State();
        double[] Residual(double distance)
        {
            Block x = arena.Filled(spaces.Rows, 1, (row, _) => state[row] + distance * direction[row]);
            Block y = arena.Block(spaces.Rows);
            form.Linearize(x);
            for (int batch = 0; batch < form.Viscosity?.Batches; batch++)
            {
                Span<double> eta = form.Viscosity.Batch(batch);
                sampler.Field(batch, x, spaces.TemperatureField, eta);
                for (int i = 0; i < sampler.Length; i++)
                {
                    eta[i] = Math.Exp(-0.7 * eta[i]);
                    eta[sampler.Length + i] = -0.7 * eta[i];
                }
            }
            Block rate = arena.Filled(spaces.Rows, 1, (row, _) => terms.Sigma * x[row, 0] - past[row]);
            form.Residual(terms, x, new() { Rate = rate, Heating = heating }, y);
            return y.Member(0);
        }

        double[] differences =
            [.. Residual(Step).Zip(Residual(-Step), (ahead, behind) => (ahead - behind) / (2 * Step))];
        Residual(0);
        Block product = arena.Block(spaces.Rows);
        form.Apply(terms, arena.Holding(direction), product);
        CellMatrices matrices = specimen.Matrices(Part.Coupled, Precision.Double);
        form.Assemble(terms, matrices);
        foreach (double[] derivative in new[]
        {
            product.Member(0), specimen.Multiply(matrices, Part.Coupled, direction),
        })
        {
            for (int field = 0; field < spaces.Fields; field++)
            {
                Range rows = spaces.Start(field)..spaces.Start(field + 1);
                Numbers.AssertClose(
                    differences[rows], derivative[rows], 2e-8,
                    $"field {field}, stress {terms.Stress}, SUPG {terms.Supg}");
            }
        }
    }

    private readonly struct Visit(ConcurrentBag<int> visited) : ICellKernel
    {
        public bool IsPlain => false;

        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V>
            where D : struct, ICells
        {
            while (cursor.MoveNext())
                visited.Add(cursor.Batch);
        }
    }

    private readonly unsafe struct Greedy : ICellKernel
    {
        public bool IsPlain => false;

        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V>
            where D : struct, ICells => cursor.Take(1 << 20);
    }
}
