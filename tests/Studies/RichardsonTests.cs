using CsCheck;
using Plume.Studies;

namespace Plume.Tests.Studies;

/// <summary>Sequences whose limit and order are known.</summary>
public sealed class RichardsonTests
{
    private const double Noise = 1e-13;

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 3)]
    [InlineData(4, 5)]
    public void APowerLawGivesItsOrderItsLimitAndRoachesBar(int order, int levels)
    {
        double[] values = Sequence(levels, h => 7 - 3 * Math.Pow(h, order));
        MeshError error = Richardson.Estimate(values, new(order), Noise);

        Assert.Equal(Trend.Asymptotic, error.Trend);
        Assert.Equal(levels - 2, error.Orders.Length);
        Assert.Equal(order, error.Order, 1e-9);
        Assert.Equal(7, error.Extrapolated, 1e-12);
        Assert.Equal(1.25 * (7 - values[^1]), error.ErrorBar, 1e-12);
    }

    [Fact]
    public void APointValueGetsTheLargerFactorOfSafety() =>
        Assert.Equal(
            3.0 / 64, Richardson.Estimate(Sequence(3, h => h * h * h), new(3, 4, IsErratic: true), Noise).ErrorBar,
            1e-12);

    [Theory]
    [InlineData("order too low", 2.0, 1.5, 1.25)]
    [InlineData("order too high", 2.0, 1.01, 1.0001)]
    [InlineData("order too high", 2.0, 1.0, 1.0)]
    [InlineData("oscillating", 2.0, 0.9375, 1.00390625)]
    [InlineData("diverging", 1.0, 1.1, 1.4)]
    [InlineData("diverging", 1.0, 2.0, 3.0)]
    [InlineData("diverging", 1.0, 1.1, 0.8)]
    [InlineData("diverging", 1.0, 1.0, 1.1)]
    [InlineData("orders disagree", 4.0, 2.0, 1.0625, 1.00390625)]
    [InlineData("orders disagree", -14.0, 2.0, 1.0625, 1.00390625)]
    public void ADoubtfulSequenceIsNamedAndItsBarCoversTheLastChange(string verdict, params double[] values)
    {
        MeshError error = Richardson.Estimate(values, new(4), Noise);

        Assert.Equal(verdict, ConvergenceResult.NameOf(error.Trend));
        Assert.False(error.IsTrusted);
        Assert.InRange(error.ErrorBar, Math.Max(Math.Abs(values[^1] - values[^2]), 1e-3), double.MaxValue);
        Assert.Equal(verdict == "diverging", double.IsNaN(error.Extrapolated));
    }

    [Fact]
    public void AnAlternatingSequenceIsExtrapolatedToItsLimit() =>
        Assert.Equal(1, Richardson.Estimate([2, 0.75, 1.0625], new(2), Noise).Extrapolated, 1e-14);

    [Theory]
    [InlineData("zero", 0.0, 0.0, 0.0)]
    [InlineData("zero", 3e-9, -1e-12, 4e-8)]
    [InlineData("converged", 0.5, 0.50000001, 0.49999997)]
    [InlineData("converged", 0.50001, 0.5000006, 0.5)]
    public void NoiseHasNoOrder(string verdict, params double[] values)
    {
        MeshError error = Richardson.Estimate(values, new(4), 1e-6);
        Assert.Equal((verdict, double.NaN, 1e-6), (ConvergenceResult.NameOf(error.Trend), error.Order, error.ErrorBar));
        Assert.True(error.IsTrusted);
    }

    [Fact]
    public void TwoLevelsGiveNoBar()
    {
        MeshError error = Richardson.Estimate([1, 1.1], new(2), Noise);
        Assert.Equal((Trend.TooFewLevels, double.NaN, false), (error.Trend, error.ErrorBar, error.IsTrusted));
    }

    [Fact]
    public void TheBarHoldsTheLimitWhateverTheTrueOrder() =>
        Gen.Select(Gen.Double[0.1, 8], Gen.Int[2, 4], Gen.Int[3, 5], Gen.Bool)
            .Sample((order, expected, levels, alternates) =>
            {
                double[] values =
                    Sequence(levels, h => Math.Pow(h, order) * (alternates ? double.CosPi(Math.Log2(h)) : 1));
                return Math.Abs(values[^1]) <= Richardson.Estimate(values, new(expected), Noise).ErrorBar;
            }, seed: "0N0XIzNsQ0O2", iter: 2000);

    /// <summary>On the coarsest mesh the next term is up to twice the leading one, of either sign.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void TheBarHoldsTheLimitBesideATermOfHigherOrder(int order)
    {
        for (double next = -2; next <= 2; next += 1.0 / 64)
        {
            double[] values = Sequence(3, h => Math.Pow(h, order) * (1 + next * h * h));
            Assert.InRange(
                Richardson.Estimate(values, new(order), Noise).ErrorBar, Math.Abs(values[^1]), double.MaxValue);
        }
    }

    private static double[] Sequence(int levels, Func<double, double> of) =>
        [.. Enumerable.Range(0, levels).Select(level => of(Math.Pow(2, -level)))];
}
