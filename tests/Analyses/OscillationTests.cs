using Plume.Analyses;
using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Analyses;

public sealed class OscillationTests
{
    /// <summary>The exact temperature is 2 + exp(−x) cos(2t − x). The short step needs the thinned samples.</summary>
    [Theory]
    [InlineData("method.element=taylor-hood", "time.step=0.02")]
    [InlineData("method.element=compact4", "time.step=1e-3")]
    public void AThermalWaveIsMeasured(params string[] settings)
    {
        string[] wave =
        [
            "physics.rayleigh=0", "boundary.left.temperature=2+cos(2*t)",
            "boundary.right.temperature=2+exp(-1)*cos(2*t-1)", "time.end=17",
        ];
        Outcome outcome = Run(Cavity, [.. wave, .. settings]);
        Figure[] probe =
            [.. outcome.Summary.Figures.In(Statistic.Oscillation).Where(figure => figure.Quantity.Place == "a")];
        Assert.Equal(
            ["mean", "amplitude", "period"],
            probe.Select(figure => figure.Quantity.Key.Replace("oscillation.a.temperature.", "")));
        Assert.InRange(Distance([2, 2 * Math.Exp(-0.2), Math.PI], [.. probe.Select(figure => figure.Value)]), 0, 3e-4);
        AssertNear(2 * Math.Sqrt(2) / Math.PI, outcome["oscillation.left.nusselt.mean"], 5e-3);
    }

    [Fact]
    public void AFlowThatSettlesHasNone() =>
        Assert.Empty(Run(Cavity, "time={step=5e-3,end=3}").Summary.Figures.In(Statistic.Oscillation));

    [Fact]
    public void ADoubledPeriodIsFoundOnUnevenSteps()
    {
        Cycle cycle = Find(t => 5 + Math.Sin(t) + 0.2 * Math.Sin(t / 2) + 9 * Math.Exp(-t))!.Value;
        Assert.InRange(Distance([5, 4 * Math.PI], [cycle.Mean, cycle.Period]), 0, 1e-4);
    }

    [Fact]
    public void SignalsThatDoNotRepeatAreNotPeriodic() => Assert.All(
        (Func<double, double>[])
        [
            _ => 1, t => t, t => Math.Exp(-0.002 * t) * Math.Sin(t), t =>
                Math.Exp(0.002 * t) * Math.Sin(t), t => Math.Sin(t) + 0.005 * t,
            t => Math.Sin(t) + 0.7 * Math.Sin(1.618 * t), t =>
                Math.Sin(Math.Min(t, 80)), t => Math.Sin(t * t / 50), t => Math.Sin(t / 8),
        ],
        signal => Assert.Null(Find(signal)));

    private static Cycle? Find(Func<double, double> signal)
    {
        double[] times = [.. Enumerable.Range(0, 2000).Select(i => 0.05 * i + 0.02 * Math.Sin(i))];
        return Cycles.AtEnd(times, [.. times.Select(signal)]);
    }
}
