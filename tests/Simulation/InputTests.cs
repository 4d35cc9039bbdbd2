using Plume.Problems;
using Plume.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Simulation;

public sealed class InputTests
{
    private const string Brief = "time={step=1e-3,end=2e-3}";

    [Theory]
    [InlineData("boundary.lft", "Did you mean 'left'?", "boundary.lft.temperature=1")]
    [InlineData("probes.b", "outside the mesh", "probes.b=[2,2]")]
    [InlineData("line.b", "outside the mesh", "line.b={from=[2,2],to=[3,2]}")]
    [InlineData("boundary", "nothing fixes the temperature", "boundary={left={heat_flux=1}}")]
    [InlineData("boundary.top.velocity", "net outflow of 1", "boundary.top.velocity=[0,1]")]
    [InlineData("boundary.left.temperature", "infinite at (0, 0.5)", "boundary.left.temperature=1/(y-0.5)")]
    [InlineData("physics.viscosity", "where T = ", "physics.viscosity=1-2*T")]
    [InlineData("physics.viscosity", "where T = ", "physics.viscosity=1-2*T", Brief)]
    [InlineData("physics.viscosity", "own matrix", "physics.viscosity=exp(T)", Brief, "ensemble.perturbation=bred")]
    [InlineData("physics.heat_source", "member 2 (w = -1)", "physics.heat_source=sqrt(w)", "ensemble.vary.w=[1,-1]")]
    [InlineData("solid.a.box", "cuts the cells", "solid.a.box=[[0.4,0],[1,1]]")]
    [InlineData("time", "when to stop", "time.step=1")]
    [InlineData("time.scheme", "\"bdf2-linear\"", "time={end=1,scheme='bdf1'}")]
    [InlineData("time.scheme", "cannot share", Brief, "time.scheme=cns", "ensemble.members=2")]
    [InlineData("time.control", "needs a step", "time={end=1,control='fixed'}")]
    [InlineData("ensemble.vary.w", "physics.prandtl", "physics.prandtl=w", Brief, "ensemble.vary.w=[1,2]")]
    [InlineData(
        "ensemble.vary.w", "conductivity", "solid.a={box=[[0.5,0],[1,1]],conductivity='w'}", Brief,
        "ensemble.vary.w=[1,2]")]
    [InlineData("ensemble.vary.v", "Did you mean 'w'?", "ensemble.vary.v=[1,2]")]
    [InlineData("ensemble.vary.w", "2 values for 3 members", "ensemble={members=3,vary={w=[1,2]}}")]
    [InlineData("ensemble.members", "pairs", Brief, "ensemble={members=3,perturbation='bred'}")]
    public void RunAndCheckRefuseAlike(string key, string words, params string[] settings)
    {
        var problem = Parse(Cavity, settings);
        foreach (Action attempt in new Action[] { () => Run(problem), () => Describe(problem) })
        {
            InputException error = Assert.Throws<InputException>(attempt);
            Assert.Equal(key, error.Key);
            Assert.Contains(words, error.Message);
        }
    }

    [Theory]
    [InlineData("time.mu=1", "time.scheme=bdf2")]
    [InlineData("time.tolerance=1e-3", "time.scheme=bdf2")]
    [InlineData("time.stability_constant=2", "time.scheme=bdf2")]
    [InlineData("time.control=fluctuation", "time.scheme=bdf2")]
    [InlineData("time.control=error", "time.scheme=bdf1")]
    [InlineData("time.buoyancy=lagged", "time.scheme=cnsle")]
    [InlineData("time.buoyancy=lagged", "physics.prandtl=inf")]
    [InlineData("initial.velocity=[1,0]", "physics.prandtl=inf")]
    [InlineData("method.temperature_degree=1", "method.element=mini")]
    public void AnUnusedSettingWarnsAndChangesNothing(string unused, string reason)
    {
        Outcome outcome = Run(Cavity, Brief, reason, unused);
        outcome.AssertWarns($"{unused.Split('=')[0]} is not used");
        Assert.Equal(Run(Cavity, Brief, reason).Figures, outcome.Figures);
    }

    [Theory]
    [InlineData("subtract 300.5", "parameters.w=301", "boundary.right.temperature=300", Brief, Plain)]
    [InlineData(
        "subtract 20", "boundary={left={heat_flux=1},right={heat_transfer_coefficient=1,ambient_temperature=20}}",
        Brief, Plain)]
    [InlineData("take t = 0", "physics.heat_source=t")]
    [InlineData("ensemble.vary.v is not used", "parameters.v=1", "ensemble.vary.v=[1,2]")]
    [InlineData("all the same", "ensemble.members=2")]
    [InlineData("still depend on t", "boundary.left.temperature=1+1e-9*t", "time={step=0.01,until_steady=1e-5}")]
    [InlineData("touches another", "boundary.top.temperature=0")]
    [InlineData("faster than time.step", "physics.heat_source=(t>0.011)*(t<0.012)", "time={step=0.01,end=0.03}")]
    [InlineData("includes the buoyancy", "mesh.periodic=['y']", "physics.body_force=[0,1]")]
    [InlineData(
        "may be unstable", "physics.gravity=[-1,0]", "time={step=0.01,until_steady=1e-5}", "solver.unstable=ignore")]
    [InlineData(
        "is unstable", "physics.gravity=[-1,0]", "time={step=0.01,until_steady=1e-5}", "solver.unstable=report")]
    [InlineData("before it became steady", Brief, "time.until_steady=1e-5")]
    [InlineData("overshoots", "physics.rayleigh=0", "boundary.top.velocity=[400,0]", Plain)]
    [InlineData(
        "not divergence-free", "exact={velocity=['x',0],pressure=0,temperature=0}", "boundary={}",
        "boundary.top.velocity=[0,-1]")]
    [InlineData(
        "flux of exact", "exact={velocity=[0,0],pressure=0,temperature='1-x'}",
        "solid.a={box=[[0.5,0],[1,1]],conductivity=2}")]
    public void DoubtfulDataGetAWarning(string words, params string[] settings) =>
        Run(Cavity, settings).AssertWarns(words);

    [Theory]
    [InlineData("parameters.w=2", "boundary.right.temperature=1", "physics.rayleigh=1e3")]
    [InlineData("parameters.w=301", "boundary.right.temperature=300", "physics.rayleigh=0")]
    [InlineData("boundary.right.temperature=1", "time.end=1")]
    [InlineData("boundary.left.temperature=t", "time.end=0.1")]
    public void SoundDataGetNone(params string[] settings) => Assert.Empty(Run(Cavity, settings).Summary.Warnings);

    [Fact]
    public void WarningsOfTheSetUpComeBeforeTheFirstStep()
    {
        using Computation computation = new(Parse(Cavity, Brief, "time.mu=1"), 1);
        Observer? observer = null;
        observer = new(_ => Assert.Single(observer!.Warnings));
        Assert.Equal(RunStatus.Completed, computation.Run(observer).Status);
    }

    [Fact]
    public void TheAdvisedGradingResolvesTheLayer()
    {
        string[] settings = ["physics.rayleigh=1e6", "mesh.cells=[32,32]"];
        string AdviceOn(params string[] grading) =>
            string.Join(' ', Describe(Parse(Cavity, [.. settings, .. grading])).Advice);
        Assert.Contains("barely resolved", AdviceOn());
        Assert.Contains("mesh.grading = 0.5", AdviceOn());
        Assert.Contains("it is resolved", AdviceOn("mesh.grading=0.5"));
    }
}
