using Plume.Formats;
using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Problems;

public sealed class UnitsTests
{
    /// <summary>
    /// L = 0.02, ΔT = 20, κ = 2e-5, ν = 1.5e-5, so that Ra = 8000, Pr = 0.75, and the unit of time is 20 s.
    /// </summary>
    private const string Real = """
        parameters.w = 30
        fluid = { density = 1.25, viscosity = 1.875e-5, conductivity = 0.025, specific_heat = 1000, expansion = 1.5e-3 }
        physics.gravity = [0, -10]
        mesh = { cells = [6, 6], size = [0.02, 0.02] }
        boundary.left.temperature = "w"
        boundary.right.temperature = 10
        probes.a = [0.004, 0.014]
        line.up = { from = [0.01, 0], to = [0.01, 0.02] }
        """;

    private const string Bare = """
        parameters.w = 0.5
        physics = { rayleigh = 8000, prandtl = 0.75 }
        mesh.cells = [6, 6]
        boundary.left.temperature = "w"
        boundary.right.temperature = -0.5
        probes.a = [0.2, 0.7]
        line.up = { from = [0.5, 0], to = [0.5, 1] }
        """;

    private const string Air = """
        fluid.name = "air"
        mesh = { cells = [4, 4], size = [0.01, 0.01] }
        boundary.left.temperature = 20
        boundary.right.temperature = 0
        """;

    /// <summary>The same case in both forms, scaled by hand.</summary>
    public static TheoryData<string[], string[]> Pairs => new()
    {
        { [], [] },
        { ["time={step=0.2,end=1}"], ["time={step=0.01,end=0.05}"] },
        {
            ["time={step=0.01,end=0.1}", "method.element=compact4"],
            ["time={step=5e-4,end=0.005}", "method.element=compact4"]
        },
        {
            [
                "time={step=0.2,end=1,scheme='cnsle'}",
                "initial={temperature='20+100*x', velocity=['y*(0.02-y)*x*(0.02-x)*1e5',0]}",
            ],
            [
                "time={step=0.01,end=0.05,scheme='cnsle'}",
                "initial={temperature='0.1*x', velocity=['y*(1-y)*x*(1-x)*16',0]}",
            ]
        },
        {
            [
                "time={step=0.2,end=1}", "boundary.top={heat_flux='50*t', velocity=['0.1*x',0]}",
                "physics.body_force=['y',0]",
            ],
            [
                "time={step=0.01,end=0.05}", "boundary.top={heat_flux='40*t', velocity=['2*x',0]}",
                "physics.body_force=['320*y',0]",
            ]
        },
        {
            ["boundary.top={heat_transfer_coefficient=5, ambient_temperature=25}", "physics.heat_source=2500"],
            ["boundary.top={heat_transfer_coefficient=4, ambient_temperature=0.25}", "physics.heat_source=2"]
        },
        {
            ["time={step=0.2,end=1}", "fluid.length=0.02",
                "solid.s={box=[[0,0],[0.01,0.01]],conductivity=1,heat_capacity=5e3,heat_source=1250}"],
            [
                "time={step=0.01,end=0.05}",
                "solid.s={box=[[0,0],[0.5,0.5]],conductivity=40,heat_capacity=4,heat_source=1}",
            ]
        },
        { ["physics.viscosity='exp(-(T-20)/20)'"], ["physics.viscosity='exp(-T)'"] },
        {
            ["time={step=0.2,end=1}", "ensemble.vary.w=[28,30,32]"],
            ["time={step=0.01,end=0.05}", "ensemble.vary.w=[0.4,0.5,0.6]"]
        },
    };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void ACaseInSiIsTheDimensionlessOneScaled(string[] real, string[] bare)
    {
        Outcome si = Run(Real, real), pure = Run(Bare, bare);
        void Same(double expected, double actual) => Assert.Equal(expected, actual, 1e-6 * Math.Abs(expected) + 1e-12);

        Same(8000, si["rayleigh"]);
        Same(0.75, si["prandtl"]);
        Same(20 * pure["time"], si["time"]);
        Same(0.5 * pure["boundaries.left.heat_flow"], si["boundaries.left.heat_flow"]);
        Same(0.02, si["boundaries.left.area"]);
        Same(pure["boundaries.left.nusselt"], si["boundaries.left.nusselt"]);
        Same(0.5 * pure["heat_source"], si["heat_source"]);
        Same(1e-3 * pure["velocity_rms"], si["velocity_rms"]);
        Same(20 + 20 * pure["probes.a.temperature"], si["probes.a.temperature"]);
        Same(1.25e-6 * pure["probes.a.pressure"], si["probes.a.pressure"]);
        Same(1e-3 * pure["lines.up.velocity_max_x"], si["lines.up.velocity_max_x"]);
        Same(si["boundaries.left.heat_flow"], si.History.Column("boundaries.left.heat_flow")[^1]);
        Same(
            25 * pure.Table(TableKind.Wall, "left").Column("heat_flux")[3],
            si.Table(TableKind.Wall, "left").Column("heat_flux")[3]);
        Same(0.02, si.Table(TableKind.Line, "up").Column("distance")[^1]);
        Same(0.02, si.Fields.Points.Max());
        Same(20 + 20 * pure.Field("temperature").Max(), si.Field("temperature").Max());
        Same(2e-5 * pure.Field("stream_function").Min(), si.Field("stream_function").Min());
        Same(pure.Field("vorticity").Max() / 20, si.Field("vorticity").Max());
        if (pure.Summary.Figures.Find(Quantities.Members) is null)
            return;
        Same(400 * 4e-4 * pure["ensemble.variance.temperature"], si["ensemble.variance.temperature"]);
        Same(pure["ensemble.lyapunov_exponent.velocity"] / 20, si["ensemble.lyapunov_exponent.velocity"]);
        Same(20 * pure["ensemble.probes.a.temperature.std"], si["ensemble.probes.a.temperature.std"]);
        Same(si["ensemble.probes.a.temperature.q95"], si.History.Column("ensemble.probes.a.temperature.q95")[^1]);
        Same(
            si["ensemble.boundaries.left.heat_flow.q05"],
            si.History.Column("ensemble.boundaries.left.heat_flow.q05")[^1]);
    }

    [Theory]
    [InlineData("[8, 2]", "[0.02, 0.3]", "[[0, 0], [0.005, 0.3]]", 0.3)]
    [InlineData("[4, 1, 1]", "[0.02, 0.3, 0.2]", "[[0, 0, 0], [0.005, 0.3, 0.2]]", 0.06)]
    public void WithoutGravityTheResistancesAddUp(string cells, string size, string box, double area)
    {
        Summary summary = Run(
            Real, "physics.gravity=0", $"mesh={{cells={cells},size={size}}}", "probes={}", "line={}",
            $"solid.pane={{box={box},conductivity=0.8}}",
            "boundary.right={heat_transfer_coefficient=8,ambient_temperature=-5}").Summary;

        double transmittance = 1 / (0.005 / 0.8 + 0.015 / 0.025 + 1.0 / 8);
        AssertNear(transmittance, summary["u_value"], 1e-7);
        AssertNear(transmittance * area, summary["conductance"], 1e-7);
        AssertNear(35 * transmittance * area, summary["boundaries.left.heat_flow"], 1e-7);
    }

    [Theory]
    [InlineData("physics.heat_source=100")]
    [InlineData("boundary.top.temperature=15")]
    [InlineData("boundary.top.heat_flux=1")]
    [InlineData("boundary.left.temperature='30+y'")]
    public void OnlyTwoTemperaturesMakeAConductance(string setting) =>
        Assert.Null(Run(Real, setting).Summary.Figures.Find(Quantities.Conductance));

    [Fact]
    public void AnExactSolutionInSiIsMetAndEndsOnTime()
    {
        Outcome outcome = Run(
            Real, "boundary={}", "time={step=0.1,end=0.7}",
            "exact={velocity=['y^2','x^2'], pressure='1e-4*(x-y)', temperature='15+500*y+1e4*x^2+t'}");

        Assert.Equal(0.7, outcome["time"]);
        Assert.InRange(outcome["errors.temperature.linf_l2"], 0, 1e-5);
        AssertNear(15 + 7 + 0.16 + 0.7, outcome["probes.a.temperature"], 1e-5);
    }

    /// <summary>Handbook values at 1 atm: Incropera's tables for air, and the steam tables for water.</summary>
    [Theory]
    [InlineData("Air", 300, 1.177, 1.846e-5, 0.0263, 1007, 3.333e-3, 0.012)]
    [InlineData("Water", 293.15, 998.21, 1.0016e-3, 0.5980, 4184.1, 2.068e-4, 0.001)]
    [InlineData("Water", 353.15, 971.79, 3.541e-4, 0.6670, 4196.8, 6.414e-4, 0.002)]
    public void NamedFluidsHaveTheirKnownProperties(
        string name, double kelvin, double density, double viscosity, double conductivity, double heat,
        double expansion, double share)
    {
        FluidProperties fluid = NamedFluids.At(new((Enum.Parse<FluidName>(name), 1)), kelvin);

        Assert.InRange(Distance([density, viscosity, conductivity, heat, expansion],
            [fluid.Density, fluid.Viscosity, fluid.Conductivity, fluid.SpecificHeat, fluid.Expansion]), 0, share);
    }

    [Fact]
    public void KelvinAndCelsiusAgree()
    {
        Outcome kelvin = Run(
            Air, "fluid.temperature_unit=K", "boundary.left.temperature=293.15", "boundary.right.temperature=273.15");
        Outcome celsius = Run(Air);

        AssertNear(celsius["boundaries.left.heat_flow"], kelvin["boundaries.left.heat_flow"], 1e-9);
        AssertNear(celsius["temperature_mean"] + 273.15, kelvin["temperature_mean"], 1e-9);
        AssertNear(1 / 283.15, celsius.Summary.Units.Scales!.Fluid.Expansion, 1e-12);
        Assert.All(celsius.Summary.Warnings, warning => Assert.StartsWith("On this mesh", warning));
    }

    [Fact]
    public void AnEnsembleHasOneFluidAtItsMeanTemperature()
    {
        Scales scales = Run(
            Air, "parameters.w=0", "boundary.left.temperature=w", "ensemble.vary.w=[14,16,30]").Summary.Units.Scales!;

        Assert.Equal((10, 20), (scales.FluidTemperature, scales.Difference));
    }

    [Theory]
    [InlineData("Boussinesq", "boundary.left.temperature=100")]
    [InlineData("Boussinesq", "fluid.name=water", "boundary.right.temperature=6", Plain)]
    [InlineData(
        "freezes or boils", "fluid.name=water", "boundary.left.temperature=105", "boundary.right.temperature=95")]
    [InlineData("temperature_unit", "boundary.left.temperature=293", "boundary.right.temperature=273")]
    [InlineData("turbulent", "mesh.size=[1,1]")]
    [InlineData("millimetres", "mesh.size=[20,400]")]
    [InlineData("millimetres", "mesh.size=[5,5]")]
    [InlineData("not in Pa s", "physics.viscosity=1.8e-5")]
    public void DoubtfulDataAreWarnedOfBeforeTheSolve(string words, params string[] settings) =>
        Assert.Contains(Describe(Parse(Air, settings)).Advice, line => line.Contains(words, StringComparison.Ordinal));

    [Theory]
    [InlineData(0.011, false)]
    [InlineData(0.0155, true)]
    public void AWideWindowGapIsSaidToBreakIntoCells(double gap, bool warned) => Assert.Equal(
        warned, Run(Air, $"mesh={{cells=[6,40],size=[{gap},0.25]}}", "solver.unstable=ignore").Summary.Warnings
            .Any(line => line.Contains("breaks into cells")));

    [Fact]
    public void EachGapOfAWindowIsJudgedByItself() => Assert.DoesNotContain(
        Run(
            Air, "mesh={cells=[12,60],size=[0.036,1.2]}", "solver.unstable=ignore",
            "solid.pane={box=[[0.015,0],[0.021,1.2]],conductivity=1}").Summary.Warnings,
        line => line.Contains("breaks into cells") || line.Contains("turbulent"));

    [Fact]
    public void AnAmbientBehindAWallIsNotTheFluids() => Assert.DoesNotContain(
        Describe(Parse(
            Air, "mesh={size=[0.02,0.02],cells=[4,4]}", "solid.wall={box=[[0.015,0],[0.02,0.02]],conductivity=0.01}",
            "boundary.right.temperature=-60")).Advice,
        line => line.Contains("Boussinesq", StringComparison.Ordinal));

    [Fact]
    public void AHeaterIsJudgedByTheTemperaturesThatItMakes()
    {
        Outcome outcome = Run(Air, "boundary.left={heat_flux=200}");

        outcome.AssertWarns("Boussinesq");
        outcome.AssertWarns("Set fluid.temperature");
        Assert.Empty(Run(Air, "boundary.left={heat_flux=20}").Summary.Warnings);
    }

    [Fact]
    public void InTheOpenThePropertiesAreThoseOfTheFilm()
    {
        const string Plate = """
            fluid.name = "air"
            mesh = { size = [0.03, 0.02], cells = [12, 8], grading = 0.7 }
            boundary.left.temperature = 45
            boundary.right = { velocity = "open", ambient_temperature = 20 }
            boundary.top = { velocity = "open", ambient_temperature = 20 }
            """;

        Assert.DoesNotContain("fluid.temperature", string.Concat(Run(Plate).Summary.Warnings));
        Run(Plate, "boundary.left={heat_flux=250}").AssertWarns("film temperature");
    }

    [Theory]
    [InlineData("cannot be given with [fluid]", "physics.rayleigh=1e5")]
    [InlineData("together with name", "fluid.density=1")]
    [InlineData("fluid.viscosity is missing", "fluid={density=1}")]
    [InlineData("does not say what", "fluid={}")]
    [InlineData("solid.s.conductivity is missing", "solid.s.box=[[0,0],[0.005,0.01]]")]
    [InlineData("heat_capacity is missing", "solid.s={box=[[0,0],[0.005,0.01]],conductivity=1}", "time.end=1")]
    [InlineData("below absolute zero", "boundary.left.temperature=-300")]
    [InlineData("temperature_unit", "fluid.temperature_unit=K")]
    [InlineData("shrinks as it warms", "fluid.name=water", "boundary.left.temperature=4", Plain)]
    [InlineData("initial.temperature", "boundary={}", "time.end=1")]
    [InlineData("(0.02, 0.005) lies outside", "probes.p=[0.02,0.005]")]
    [InlineData("is -2,", "solid.s={box=[[0,0],[0.005,0.01]],conductivity=-2}")]
    [InlineData("is -3 W/(m² K) at (0.01,", "boundary.right={heat_transfer_coefficient=-3,ambient_temperature=0}")]
    [InlineData("at t = 0.3 s", "time={step=0.1,end=1}", "boundary.left.temperature='sqrt(0.25-t)'")]
    public void MistakesAreNamedInTheCasesOwnUnits(string words, params string[] settings)
    {
        Exception error = Assert.ThrowsAny<Exception>(() => Run(Air, settings));

        Assert.True(error is InputException or BadInputException, error.ToString());
        Assert.Contains(words.TrimEnd(','), error.Message);
    }
}
