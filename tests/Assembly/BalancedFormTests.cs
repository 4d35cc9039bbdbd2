using Plume.Assembly;
using Plume.Kernels;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

/// <summary>The properties that the balanced form is for, and that the plain one lacks.</summary>
public sealed class BalancedFormTests
{
    private static readonly Terms Convection = new() { Part = Part.Heat, ConvectsHeat = true };

    [Theory]
    [MemberData(nameof(Specimen.Families), MemberType = typeof(Specimen))]
    public void ConvectionIsSkewConservesHeatAndIgnoresAShift(int dimension, string family)
    {
        using Specimen specimen = new(dimension == 2 ? [5, 3] : [3, 2, 2], family);
        BoussinesqOperator form = specimen.Form(Team.Alone);
        form.Linearize(DivergenceFreeWind(specimen, form));
        int rows = specimen.Spaces.RowsOf(Part.Heat);
        double[] w = specimen.Random.Vector(rows), z = specimen.Random.Vector(rows), one = [.. w.Select(_ => 1.0)];
        double Form(bool balanced, double[] trial, double[] test) =>
            Numbers.Dot(Product(specimen, form, Convection with { Balanced = balanced }, trial), test);

        Assert.True(Math.Abs(Form(true, w, z)) > 1e-5);
        Assert.Equal(-Form(true, w, z), Form(true, z, w), 1e-14);
        Assert.Equal(0, Form(true, w, one), 1e-13);
        Assert.Equal(0, Form(true, one, z), 1e-13);

        // A linear temperature lies in the pressure's space, and then the plain form has these properties too.
        Assert.Equal(family != Specimen.LinearHeat, Math.Abs(Form(false, w, one)) > 1e-5);
    }

    [Theory]
    [MemberData(nameof(Specimen.Families), MemberType = typeof(Specimen))]
    public void AStratifiedFluidRestsUnderItsHydrostaticPressure(int dimension, string family)
    {
        using Specimen specimen = Specimen.Small(dimension, family, solids: false);
        BoussinesqOperator form = specimen.Form(Team.Alone);
        form.Up = specimen.Random.Vector(dimension);
        double curvature = family == Specimen.TaylorHood ? 3 : 0;
        Block state = specimen.Interpolate(1, (field, x, _) =>
        {
            double h = Numbers.Dot(form.Up, x);
            return field < dimension ? 0
                : field == dimension ? 5 * (7 * h + h * h + curvature * h * h * h / 3)
                : 7 + 2 * h + curvature * h * h;
        });
        Block inside = Inside(specimen, (_, _) => 1);
        double Force(bool balanced) =>
            Product(specimen, form, new() { Part = Part.Coupled, Buoyancy = 5, Balanced = balanced }, state.Member(0))
                .Zip(inside.Member(0), (force, free) => Math.Abs(force * free)).Max();

        Assert.InRange(Force(true), 0, 1e-13);
        Assert.True(Force(false) > 1e-5);
    }

    private static double[] Product(Specimen specimen, BoussinesqOperator form, Terms terms, double[] x)
    {
        Block product = specimen.Arena.Block(x.Length);
        form.Apply(terms, specimen.Arena.Holding(x), product);
        return product.Member(0);
    }

    /// <summary>A state with only a velocity, and none on the walls.</summary>
    private static Block Inside(Specimen specimen, Func<int, double[], double> velocity) => specimen.Interpolate(
        1,
        (field, x, _) =>
            field >= x.Length || x.Any(at => at is < 1e-12 or > 1 - 1e-12) ? 0 : velocity(field, x));

    /// <summary>Noise, less its projection on the rows of the divergence.</summary>
    private static Block DivergenceFreeWind(Specimen specimen, BoussinesqOperator form)
    {
        double[] wind = Inside(specimen, (_, _) => specimen.Random.Signed()).Member(0);
        double[] inside = Inside(specimen, (_, _) => 1).Member(0);
        List<double[]> basis = [];
        double[] Orthogonal(double[] vector) => basis.Aggregate(vector, (rest, other) =>
        {
            double part = Numbers.Dot(rest, other) / Numbers.Dot(other, other);
            return [.. rest.Zip(other, (a, b) => a - part * b)];
        });

        for (int node = 0; node < specimen.Spaces.Pressure.Count; node++)
        {
            double[] unit = new double[wind.Length];
            unit[specimen.Spaces.StartOf(Part.Pressure) + node] = 1;
            double[] row = Orthogonal(Orthogonal(
                [.. Product(specimen, form, new() { Part = Part.Coupled }, unit).Zip(inside, (a, b) => a * b)]));
            if (Numbers.Dot(row, row) > 1e-20)
                basis.Add(row);
        }

        return specimen.Arena.Holding(Orthogonal(wind));
    }
}
