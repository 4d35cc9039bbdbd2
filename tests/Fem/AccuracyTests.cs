using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Fem;

public sealed class AccuracyTests
{
    private const string Transient = "time={step=5e-4,end=0.02}";

    public static TheoryData<string[]> Runs =>
    [
        (string[])[],
        [Transient],
        [Transient, "time.scheme=cns"],
        [Transient, "ensemble={members=9,vary={w={normal=[1,0.1]}}}"],
        [Transient, "physics.prandtl=inf", "physics.viscosity=exp(-3*T)"],
    ];

    [Theory]
    [MemberData(nameof(Runs))]
    public void ResultsRepeatExactlyAndAgreeBetweenThreadCounts(string[] settings)
    {
        var problem =
            Parse(Cavity, ["mesh.cells=[12,12]", .. settings, .. settings.Length > 0 ? ["time.end=4e-3"] : settings]);
        Outcome alone = Run(problem), first = Run(problem, threads: 3), second = Run(problem, threads: 3);
        Assert.Equal(first.Figures, second.Figures);
        Assert.Equal(first.Field("velocity"), second.Field("velocity"));
        Assert.InRange(Distance(alone.Figures, first.Figures), 0, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void TheDefaultToleranceGivesSixDigits(string[] settings)
    {
        double[] Figures(params string[] tolerance)
        {
            Outcome outcome =
                Run(Cavity, ["physics.rayleigh=1e5", "mesh={cells=[10,10],grading=0.5}", .. settings, .. tolerance]);
            Assert.NotEqual(RunStatus.Failed, outcome.Summary.Status);
            return
            [
                .. outcome.Figures, outcome["boundaries.right.nusselt_gradient"], outcome["probes.a.pressure"],
                .. outcome.Vector("probes.a.velocity"),
            ];
        }

        Assert.InRange(Distance(Figures("solver.tolerance=1e-12"), Figures()), 0, 1e-6);
    }

    [Fact]
    public void AGoodConductorAdriftInTheFluidGetsSixDigitsToo() => TheDefaultToleranceGivesSixDigits(
        [
            "mesh={cells=[32,32]}", "time={step=1e-3,end=4e-3}",
            "solid.a={box=[[0.25,0.25],[0.5,0.5]],conductivity=1e4}",
        ]);

    [Theory]
    [InlineData(3, "boundary.left.heat_flux=exact", "physics.viscosity=exp(-T)", "physics.gravity=['x+1','y']")]
    [InlineData(3, "method.stabilization=supg", "physics.prandtl=inf", "parameters.speed=1000")]
    [InlineData(2, "method.stabilization=supg", "method.temperature_degree=1")]
    [InlineData(2, "method.stabilization=supg", "method.element=mini")]
    [InlineData(
        3,
        "solid.wall={box=[[0.5,0],[1,1]],conductivity=4}",
        "boundary.right.heat_flux=exact",
        "exact.velocity=['(x-0.5)^2*cos(y)','-2*(x-0.5)*sin(y)']",
        "exact.temperature=cos(y)*if(x<0.5,4,1)*(x-0.5)+y")]
    public void TheTemperatureConvergesAtItsElementsOrder(int order, params string[] settings)
    {
        string[] smooth =
        [
            "parameters.speed=1",
            "exact={velocity=['speed*sin(x)*cos(y)','-speed*cos(x)*sin(y)'],"
                + "pressure='cos(x*y)',temperature='sin(2*x+y)+x'}",
        ];
        Outcome On(int cells) => Run(Quadratic, [.. smooth, .. settings, $"mesh.cells=[{cells},{cells}]"]);
        Outcome coarse = On(8), fine = On(16);
        Assert.InRange(
            Math.Log2(coarse["errors.temperature.linf_l2"] / fine["errors.temperature.linf_l2"]), order - 0.1,
            order + 0.5);
        Assert.Empty(fine.Summary.Warnings);
    }

    [Fact]
    public void EachRegionHasItsOwnPressureLevel()
    {
        Outcome outcome = Run(
            Quadratic,
            "mesh.cells=[5,3]",
            "solid.wall.box=[[0.4,0],[0.6,1]]",
            "exact={velocity=[0,0],pressure='x',temperature='x*y'}",
            "probes={a=[0.3,0.5],b=[0.5,0.5],c=[0.9,0.5]}");
        Assert.Equal(
            [0.1, double.NaN, 0.1],
            outcome.Summary.Figures.Of(Quantities.Pressure).Select(probe => Math.Round(probe.Value, 6)));
        Assert.InRange(outcome["errors.pressure.linf_l2"], 0, 1e-6);
    }
}
