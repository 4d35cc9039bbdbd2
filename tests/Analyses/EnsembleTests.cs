using Plume.Analyses;
using Plume.Discrete;
using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Analyses;

public sealed class EnsembleTests
{
    private const string Brief = "time={step=2e-3,end=0.02}";

    [Theory]
    [InlineData(1)]
    [InlineData(2, "time.scheme=bdf1-linear")]
    [InlineData(3, "method.element=mini")]
    [InlineData(9, "solid.wall={box=[[0.5,0],[1,0.5]],conductivity=3}", "time.scheme=bdf1-linear")]
    [InlineData(17, "physics.prandtl=inf", "method.stabilization=supg")]
    [InlineData(1024, "mesh.cells=[2,2]")]
    public void IdenticalMembersEqualTheSingleRun(int members, params string[] settings)
    {
        Outcome single = Run(Cavity, [Brief, .. settings]);
        Outcome ensemble = Run(Cavity, [Brief, .. settings, $"ensemble.members={members}"]);
        Assert.InRange(Distance(single.Figures, ensemble.Figures), 0, 1e-6);
        Assert.Equal(members, ensemble.MemberFlows.Length);
        Assert.All(ensemble.MemberFlows, flow => AssertNear(single.Figures[0], flow, 1e-6));
    }

    [Theory]
    [InlineData("bdf1-linear", "lagged", 1)]
    [InlineData("bdf1-linear", "updated", 1)]
    [InlineData("bdf2-linear", "lagged", 2)]
    public void MembersApproachTheirSeparateRunsAtTheSchemesOrder(string scheme, string buoyancy, int order)
    {
        double GapAt(double step)
        {
            string[] settings =
                [$"time={{scheme='{scheme}',buoyancy='{buoyancy}',step={step},end=0.03}}", "physics.rayleigh=1e4*w*w"];
            double[] apart =
                [.. new[] { 0.7, 0.9, 1.3 }.Select(w => Run(Cavity, [.. settings, $"parameters.w={w}"]).Figures[0])];
            return Distance(apart, Run(Cavity, [.. settings, "ensemble.vary.w=[0.7,0.9,1.3]"]).MemberFlows);
        }

        Assert.Equal(order, Math.Log2(GapAt(5e-4) / GapAt(2.5e-4)), 0.15);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(19)]
    public void TheOrderOfMembersDoesNotMatter(int count)
    {
        double[] values = [.. Enumerable.Range(0, count).Select(i => 1 + 0.3 * Math.Sin(7 * i))];
        double[] Flows(IEnumerable<double> order) =>
            Run(Cavity, Brief, "physics.heat_source=w*x", $"ensemble.vary.w=[{string.Join(',', order)}]").MemberFlows;
        double[] sorted = Flows(values.Order()), mixed = Flows(values);
        Array.Sort(values, mixed);
        Assert.InRange(Distance(sorted, mixed), 0, 1e-6);
    }

    [Theory]
    [InlineData("bdf2-linear", 1e-3)]
    [InlineData("bdf1-linear", 1e-2)]
    public void AWideEnsembleChoosesAccurateSteps(string scheme, double share)
    {
        double[] apart = [.. new[] { 0.2, 1.8 }
            .Select(w => Run(Cavity, "time={end=0.05,step=5e-5}", $"parameters.w={w}").Figures[0])];
        Outcome outcome = Run(Cavity, $"time={{end=0.05,scheme='{scheme}'}}", "ensemble.vary.w=[0.2,1.8]");
        Assert.InRange(Distance(apart, outcome.MemberFlows), 0, share);
        Assert.InRange(outcome.Summary.Steps, 25, 400);
    }

    [Fact]
    public void TheFluctuationRuleHalvesUntilItsConditionHolds()
    {
        var problem = Parse(
            Cavity, "time={step=4e-3,end=0.024,control='fluctuation',stability_constant=2}",
            "ensemble.vary.w=[0.9,1.1]");
        double step = 4e-3, squares = 0;
        Outcome outcome = Run(problem, reached: state =>
        {
            IDiscreteProblem model = state.Discrete;
            Solution solution = state.Solution;
            while (2 * step * squares > Math.Sqrt(2) / 6)
                step /= 2;
            if (state.Steps > 0 && state.Time < 0.024)
                Assert.Equal(step, state.March!.Step);
            var fluctuation = model.NewState();
            model.Members.Take(solution.Blocks, 0, fluctuation);
            model.Math.Combine(fluctuation, [fluctuation, solution.Mean], [1, -1]);
            squares = model.Norms(fluctuation, gradients: true).VelocityGradient[0];
        });
        int halvings = (int)outcome["ensemble.step_halvings"];
        Assert.InRange(halvings, 2, 10);
        Assert.Equal(
            halvings, outcome.Summary.Warnings.Count(warning => warning.Contains("halved", StringComparison.Ordinal)));
    }

    [Fact]
    public void BredPairsAreOppositeAndWithinTheirAmplitude()
    {
        string[] settings =
            ["time={step=1e-3,end=1e-3}", "ensemble={perturbation='bred',members=6,amplitude=0.02,seed=3}"];
        Outcome outcome = Run(Cavity, settings);
        Assert.Equal(0.5, outcome.History.Column("temperature_mean")[0], 1e-8);
        Assert.InRange(
            Math.Sqrt(outcome.Table(TableKind.Predictability).Column("variance.temperature")[0]), 1e-3, 0.02);
        Assert.Equal(6, outcome.MemberFlows.Distinct().Count());
        Assert.Equal(outcome.MemberFlows, Run(Cavity, settings).MemberFlows);
        Assert.NotEqual(outcome.MemberFlows, Run(Cavity, [.. settings, "ensemble.seed=4"]).MemberFlows);
    }

    [Fact]
    public void BreedingFindsTheSlowestMode()
    {
        // In conduction that is sin πx, which decays at the rate π².
        Outcome outcome = Run(
            Cavity, "physics.rayleigh=0", "time={step=2e-3,end=0.02}",
            "ensemble={perturbation='bred',interval=0.02,cycles=8}");
        AssertNear(-Math.PI * Math.PI, outcome["ensemble.lyapunov_exponent.temperature"], 2e-3);
    }

    [Theory]
    [InlineData("[-0.01,0.01]", 1)]
    [InlineData("[-0.01,0,0.01]", 2.0 / 3)]
    public void PredictabilityMatchesADecayingMode(string amplitudes, double meanSquare)
    {
        Outcome outcome = Run(
            Cavity,
            "physics.rayleigh=0",
            "boundary.left.temperature=1",
            "initial.temperature=1-x+w*sin(pi*x)",
            "time={step=2e-4,end=0.06}",
            $"ensemble={{vary={{w={amplitudes}}},lyapunov_window=0.02,predictability_threshold=0.1}}");
        Summary ensemble = outcome.Summary;
        double rate = -Math.PI * Math.PI, start = meanSquare * 1e-4 / 2;
        double variance = start * Math.Exp(2 * rate * 0.06);
        AssertNear(variance, ensemble["ensemble.variance.temperature"], 2e-3);
        AssertNear(4 * variance * 3, ensemble["ensemble.relative_fluctuation.temperature"], 2e-3);
        AssertNear(rate, ensemble["ensemble.lyapunov_exponent.temperature"], 2e-3);
        AssertNear(
            Math.Log(0.1 / (2 * Math.Sqrt(start))) / rate, ensemble["ensemble.predictability_horizon.temperature"],
            2e-3);
        AssertNear(Math.Sqrt(1.0 / 3), ensemble["ensemble.energy.total"], 1e-6);
        AssertNear(Math.Sqrt(2 * variance), outcome.Field("temperature_std").Max(), 2e-3);
        Assert.Equal(double.NaN, ensemble["ensemble.lyapunov_exponent.velocity"]);
        Assert.Equal(
            201, outcome.Table(TableKind.Predictability).Column("lyapunov_exponent.temperature")
                .Count(double.IsFinite));
    }

    [Fact]
    public void AStillMeanDoesNotEndARunWhoseMembersMove()
    {
        Outcome outcome = Run(
            Layer, "parameters.a=0", "initial.temperature=1-y+a*cos(pi*x)*sin(pi*y)", "ensemble.vary.a=[-1e-5,1e-5]",
            "mesh={cells=[6,6]}", "physics.rayleigh=1e4", "time={step=2e-3,until_steady=1e-5,end=5}");
        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        Assert.All(
            outcome.Table(TableKind.Members).Column("boundaries.top.nusselt"),
            nusselt => Assert.InRange(nusselt, 2, 2.3));
    }

    [Fact]
    public void AVelocityThatBlowsUpAloneIsCaught()
    {
        Summary summary = Run(
            Cavity,
            "physics.rayleigh=0",
            "boundary.left.temperature=0",
            "boundary.top.velocity=['w',0]",
            "time={end=0.3,step=0.01}",
            "ensemble.vary.w=[1,10,2000]").Summary;
        Assert.Contains("In member 3 (w = 2000), the solution blew up", summary.Failure);
    }

    [Fact]
    public void SteadyMembersEqualTheirSeparateRuns()
    {
        double[] apart = [.. new[] { 0.5, 1, 1.5 }.Select(w => Run(Cavity, $"parameters.w={w}").Figures[0])];
        Outcome outcome = Run(Cavity, "ensemble={members=3,vary={w={from=0.5,to=1.5}}}");
        Assert.InRange(Distance(apart, outcome.MemberFlows), 0, 1e-6);
        AssertNear(apart[1], outcome["ensemble.boundaries.left.heat_flow.q50"], 1e-6);
    }

    [Fact]
    public void RandomValuesFillEveryStratum()
    {
        double[] Draw(string law)
        {
            MemberParameters members = new(Parse(Cavity, $"ensemble={{members=200,vary={{w={{{law}}}}}}}"));
            return [.. Enumerable.Range(0, 200).Select(member => members.Parameters(member)["w"])];
        }

        Assert.Equal(Enumerable.Range(200, 200), Draw("uniform=[200,400]").Select(value => (int)value).Order());
        var spread = EnsembleStatistics.Spread(Draw("normal=[5,2]")).ToDictionary();
        Assert.InRange(
            Distance(
                [5, 2, 5, 5 + 2 * 1.645],
                [spread[Statistic.Mean], spread[Statistic.Std], spread[Statistic.Q50], spread[Statistic.Q95]]), 0,
                0.03);
        Assert.Equal(1.959963984540054, Sampling.NormalQuantile(0.975), 1e-12);
    }
}
