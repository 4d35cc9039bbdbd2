using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Analyses;

public sealed class SteadyTests
{
    [Fact]
    public void ContinuationReachesAHighRayleighNumberFromRest()
    {
        Outcome outcome = Run(Cavity, "physics.rayleigh=1e6", "mesh={cells=[24,24],grading=0.6}");
        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        AssertNear(8.8252, outcome["boundaries.left.nusselt"], 2e-3);
    }

    [Theory]
    [InlineData(2000, 1.212037)]
    [InlineData(1e4, 2.648664)]
    public void ALayerAboveOnsetConvectsWithoutAGuess(double rayleigh, double nusselt) =>
        AssertNear(
            nusselt, Run(Layer, $"physics.rayleigh={rayleigh}", "mesh.cells=[24,12]")["boundaries.top.nusselt"], 2e-3);

    [Fact]
    public void ALayerBelowOnsetConducts()
    {
        Outcome outcome = Run(Layer, "physics.rayleigh=1600");
        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        Assert.Equal(1, outcome["boundaries.top.nusselt"], 1e-7);
        Assert.Equal(0, outcome["velocity_rms"], 1e-6);
    }

    [Theory]
    [InlineData("follow", "Followed in time, the flow was lost")]
    [InlineData("report", "solver.unstable")]
    public void AFailureSaysHowFarItGotAndKeepsThatState(string unstable, string advice)
    {
        Outcome outcome = Run(Cavity, "physics.rayleigh=1e12", "mesh.cells=[4,4]", $"solver.unstable={unstable}");
        Assert.Equal(RunStatus.Failed, outcome.Summary.Status);
        Assert.Contains("got as far as Ra = ", outcome.Summary.Failure);
        Assert.Contains(advice, outcome.Summary.Failure);
        Assert.InRange(outcome["rayleigh"], 1e4, 1e11);
        Assert.All(outcome.Field("velocity"), value => Assert.True(double.IsFinite(value)));
    }
}
