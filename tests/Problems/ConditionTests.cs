using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Problems;

/// <summary>A condition that only this file knows must work like the built-in ones.</summary>
public sealed class ConditionTests
{
    [Fact]
    public void ANonlinearFluxGetsItsJacobianAndItsHeatFlow()
    {
        // The slab conducts 1 − T and its surface loses 8 T⁴, which are equal at T = ½.
        Outcome outcome = Run(WithQuarticLoss(8, Cavity, "physics.rayleigh=0"));

        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        Assert.Equal(-0.5, outcome["boundaries.right.heat_flow"], 1e-7);
        Assert.All(outcome.Table(TableKind.Wall, "right").Column("temperature"), t => Assert.Equal(0.5, t, 1e-7));
        Assert.InRange(outcome.Summary.Performance.NewtonIterations, 1, 10);
    }

    [Theory]
    [InlineData("bdf2")]
    [InlineData("bdf2-linear")]
    public void ItSettlesInTimeToTheSteadyFlow(string scheme)
    {
        Outcome steady = Run(WithQuarticLoss(8, Cavity));
        Outcome marched = Run(WithQuarticLoss(8, Cavity, $"time={{scheme='{scheme}',step=0.004,until_steady=1e-9}}"));

        Assert.InRange(Distance(steady.Figures, marched.Figures), 0, 1e-5);
    }

    private static Problem WithQuarticLoss(double factor, string text, params string[] settings)
    {
        Problem problem = Parse(text, settings);
        QuarticLoss loss = new() { Data = [new("boundary.right.factor", factor, UnitOf.Number, IsInput: true)] };
        return problem with { Boundaries = [problem.Boundaries[0], new("right") { Thermal = loss }] };
    }

    private sealed record QuarticLoss() : ThermalCondition(new ConditionKey("factor"))
    {
        public override string Description => "quartic loss";

        public override Expression Flux(FacePoint at) =>
            -Data[0].Value * Expression.Apply(Operation.Power, at.Temperature, 4);
    }
}
