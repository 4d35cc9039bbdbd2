using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Fem;

public sealed class InnerFaceTests
{
    private const string Wall = "boundary.sheet.velocity=no-slip", Still = "physics.rayleigh=0";

    /// <summary>An isothermal sheet makes two cavities of one, which boxes of their own can solve.</summary>
    [Theory]
    [InlineData("[8,6]", "[4,6]", "method.element=taylor-hood")]
    [InlineData("[8,6]", "[4,6]", "method.element=mini")]
    [InlineData("[8,6]", "[4,6]", "solver.linear=multigrid")]
    [InlineData("[8,6]", "[4,6]", "time={step=0.002,end=0.02}")]
    [InlineData("[4,3,3]", "[2,3,3]", "method.element=taylor-hood")]
    public void AThinWallPartsTheFluid(string cells, string halved, string setting)
    {
        string[] common = ["physics.rayleigh=1e5", "probes={}", setting];
        Outcome whole = Divided([.. common, $"mesh.cells={cells}", "boundary.sheet.temperature=0.3"]);
        Outcome half = Run(
            Cavity,
            [
                .. common, $"mesh.cells={halved}", cells.Length == 5 ? "mesh.size=[0.5,1]" : "mesh.size=[0.5,1,1]",
                "boundary.right.temperature=0.3",
            ]);
        AssertNear(half["boundaries.left.heat_flow"], whole["boundaries.left.heat_flow"], 1e-6);
    }

    /// <summary>
    /// No closed form is known, so the reference is a solid plate on a finer mesh, a 500th as thick as the box.
    /// </summary>
    [Fact]
    public void AWallThatEndsInTheFluidHoldsItBackLikeAThinSolid()
    {
        const string Rayleigh = "physics.rayleigh=3e4";
        Outcome sheet =
            Run(Parse(Cavity, Rayleigh, Wall, "mesh.cells=[16,16]").WithSheet("sheet", 0.5, at => at[1] <= 0.5));
        Problem plate = Parse(Cavity, Rayleigh, "mesh.cells=[49,48]", "solid.plate.box=[[0.499,0],[0.501,0.5]]")
            .Moved(at => [at[0] < 0.5 ? at[0] * 49 / 24 * 0.499 : 1 - (1 - at[0]) * 49 / 24 * 0.499, at[1]]);
        AssertNear(Run(plate)["boundaries.left.heat_flow"], sheet["boundaries.left.heat_flow"], 0.01);
    }

    [Theory]
    [InlineData("mesh.cells=[6,6]")]
    [InlineData("mesh.cells=[4,3,3]")]
    [InlineData("method.element=mini")]
    [InlineData("ensemble={members=3,vary={w={from=0.5,to=1.5}}}", "time={end=4}")]
    public void AllTheHeatCrossesAWallThatDividesACavity(params string[] settings)
    {
        Outcome outcome = Divided([Wall, "probes={}", .. settings]);
        AssertNear(outcome["boundaries.left.heat_flow"], outcome["boundaries.sheet.heat_flow"], 1e-5);
    }

    [Theory]
    [InlineData("[[0,0],[0.5,1]]", 1.6)]
    [InlineData("[[0.5,0],[1,1]]", -1.6)]
    public void AnInterfaceReportsWhatLeavesItsSolid(string box, double flow)
    {
        // It ends on a wall of fixed temperature, whose heat flow it must not disturb.
        Outcome outcome = Divided(
            Still, $"solid.wall={{box={box},conductivity=4}}",
            $"boundary.top.temperature='{(flow > 0 ? "min(1-0.4*x,1.6*(1-x))" : "max(1-1.6*x,0.4*(1-x))")}'");
        AssertNear(flow, outcome["boundaries.sheet.heat_flow"], 1e-7);
        Assert.Equal(0, outcome["boundaries.top.heat_flow"], 1e-7);
        Assert.Equal(0, outcome["heat_boundaries"], 1e-7);
    }

    [Fact]
    public void APlaneWithoutAConditionLetsTheFluidPass()
    {
        Outcome outcome = Divided("mesh.cells=[16,16]");
        AssertNear(Run(Cavity, "mesh.cells=[16,16]")["velocity_rms"], outcome["velocity_rms"], 1e-7);
        AssertNear(
            outcome["boundaries.left.heat_flow"],
            outcome["boundaries.sheet.heat_flow"] + outcome["boundaries.sheet.advected_heat_flow"], 1e-3);
    }

    [Fact]
    public void AnAdiabaticSheetLetsNoHeatCross()
    {
        Outcome outcome = Divided("boundary.sheet.heat_flux=adiabatic");
        Assert.Equal(0, outcome["boundaries.left.heat_flow"], 1e-7);
        Assert.Equal(0, outcome["boundaries.sheet.temperature_min"], 1e-7);
        Assert.Equal(1, outcome["boundaries.sheet.temperature_max"], 1e-7);
    }

    [Theory]
    [InlineData("boundary.sheet.heat_flux=0", "adiabatic")]
    [InlineData("boundary.sheet.velocity=free-slip", "both sides")]
    [InlineData("boundary.sheet.velocity=symmetry", "one side")]
    [InlineData("boundary.sheet.velocity=[1,0]", "closed region")]
    public void AConditionThatCannotHoldInsideIsRefused(string setting, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Divided(setting)).Message, StringComparison.Ordinal);

    [Fact]
    public void NoFluidSeepsBetweenSolidsThatMeetInAPoint()
    {
        string[] solids = ["solid.a.box=[[0,0],[0.5,0.5]]", "solid.b.box=[[0.5,0.5],[1,1]]", "probes={}"];
        using Plume.Simulation.Computation computation = new(Parse(Cavity, solids), 1);
        Assert.Equal(2, computation.Discrete.Boundaries.Flow.Regions.Count);
    }

    private static Outcome Divided(params string[] settings) => Run(Parse(Cavity, settings).WithSheet("sheet", 0.5));
}
