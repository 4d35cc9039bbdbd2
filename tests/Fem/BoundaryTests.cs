using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Fem;

public sealed class BoundaryTests
{
    private const string Channel = """
        physics = { rayleigh = 0, prandtl = 1 }
        mesh = { size = [3, 1], cells = [6, 4] }
        boundary.left = { temperature = 0, velocity = ["6*y*(1 - y)", 0] }
        boundary.right.velocity = ["6*y*(1 - y)", 0]
        boundary.bottom.heat_flux = 1
        line.across = { from = [1.1, -0.25], to = [1.1, 1] }
        """;

    [Fact]
    public void AThickWallAndAFilmAddTheirResistances()
    {
        Outcome outcome = Run(
            Cavity,
            "physics.rayleigh=0",
            "solid.wall={box=[[0.5,0],[1,1]],conductivity=5}",
            "boundary.right={heat_transfer_coefficient=4,ambient_temperature=-1}");
        double flow = 2 / (0.5 + 0.5 / 5 + 1.0 / 4);
        AssertNear(-flow, outcome["boundaries.right.heat_flow"], 1e-7);
        Table wall = outcome.Table(TableKind.Wall, "right");
        Assert.All(wall.Column("heat_flux"), flux => AssertNear(-flow, flux, 1e-7));
        Assert.All(wall.Column("nusselt_gradient"), nusselt => AssertNear(flow, nusselt, 1e-7));
        Assert.Equal(Enumerable.Range(0, 13), wall.Column("y").Select(y => (int)Math.Round(12 * y)));
    }

    [Fact]
    public void AnInsulatedBodyStoresWhatItIsGiven()
    {
        Summary summary = Run(
            Cavity,
            "physics.rayleigh=0",
            "physics.heat_source=3",
            "boundary={left={heat_flux='2*t'}}",
            "time={step=0.05,end=0.5,scheme='cnsle'}").Summary;
        AssertNear(3 * 0.5 + 0.5 * 0.5, summary["temperature_mean"], 1e-7);
        Assert.Equal(0, summary["heat_imbalance"], 1e-7);
    }

    [Fact]
    public void ThroughFlowIsPoiseuillesAndCarriesItsHeatAway()
    {
        Outcome outcome = Run(Channel);
        Assert.Empty(outcome.Summary.Warnings);
        Assert.Equal(0, outcome["heat_imbalance"], 1e-7);
        Assert.Equal(1.5, outcome["lines.across.velocity_max_x"], 1e-7);
        Table line = outcome.Table(TableKind.Line, "across");
        foreach ((double y, double u) in line.Column("y").Zip(line.Column("velocity_x")))
            Assert.Equal(y < -1e-9 ? double.NaN : 6 * y * (1 - y), u, 1e-7);

        // The stream function is cubic, so the quadratic cells only come near it.
        for (int point = 0; point < outcome.Fields.Points.Length / 3; point++)
        {
            double x = outcome.Fields.Points[3 * point];
            double y = outcome.Fields.Points[3 * point + 1];
            Assert.Equal(-12 * (x - 1.5), outcome.Field("pressure")[point], 1e-5);
            Assert.Equal(12 * y - 6, outcome.Field("vorticity")[point], 1e-5);
            Assert.Equal(y * y * (3 - 2 * y), outcome.Field("stream_function")[point], 0.01);
        }
    }

    [Fact]
    public void FlowsThatNearlyBalanceAreReported() =>
        Run(Channel, "boundary.left.velocity=[1.005,0]").AssertWarns("flows in and out through the walls differ");

    [Theory]
    [InlineData("physics.prandtl=inf")]
    [InlineData("time={step=2e-3,end=0.02}")]
    public void SlantedFreeSlipWallsGiveTheSameFlow(string setting)
    {
        string[] settings =
            [setting, "probes={}", "boundary.left.velocity=free-slip", "boundary.top.velocity=free-slip"];
        Outcome level = Run(Cavity, settings);
        Problem problem = Parse(Cavity, [.. settings, "physics.gravity=[0.6,-0.8]"]);
        Outcome slanted =
            Run(problem.Moved(at => [0.8 * at[0] - 0.6 * at[1], 0.6 * at[0] + 0.8 * at[1]]));
        AssertNear(level["velocity_rms"], slanted["velocity_rms"], 1e-6);
        AssertNear(level["boundaries.left.heat_flow"], slanted["boundaries.left.heat_flow"], 1e-6);
    }

    [Fact]
    public void AFreeSlipLayerKeepsItsMomentum()
    {
        string[] sliding =
            ["boundary.bottom.velocity=free-slip", "boundary.top.velocity=free-slip", "physics.rayleigh=0"];
        Outcome outcome = Run(Layer, [.. sliding, "initial.velocity=['2+cos(pi*y)',0]", "time={step=0.1,end=3}"]);
        AssertNear(2, outcome["velocity_rms"], 1e-6);
    }

    [Fact]
    public void AFreeSlipLayerWithoutInertiaDoesNotSlide()
    {
        Outcome outcome = Run(
            Layer,
            "boundary.bottom.velocity=free-slip",
            "boundary.top.velocity=free-slip",
            "physics={rayleigh=0,prandtl=inf,body_force=['pi^2*cos(pi*y)',0]}");
        AssertNear(Math.Sqrt(0.5), outcome["velocity_rms"], 1e-3);
    }

    [Fact]
    public void ARoundFreeSlipWallLetsTheFluidSpin()
    {
        Problem problem = Parse(
            """
            physics = { rayleigh = 0, prandtl = 1 }
            mesh = { origin = [-1, -1], size = [2, 2], cells = [12, 12] }
            initial.velocity = ["-y", "x"]
            time = { step = 0.1, end = 0.5 }
            """,
            [.. new[] { "left", "right", "bottom", "top" }.Select(side => $"boundary.{side}.velocity=free-slip")]);

        // Each square around the centre becomes a regular polygon.
        static double[] ToDisc(double x, double y)
        {
            (double radius, double angle) =
                Math.Abs(x) > Math.Abs(y) ? (x, y / x / 4) : (y, y == 0 ? 0 : 0.5 - x / y / 4);
            return [radius * double.CosPi(angle), radius * double.SinPi(angle)];
        }

        double[] speeds = Run(problem.Moved(at => ToDisc(at[0], at[1]))).History.Column("velocity_rms");
        AssertNear(speeds[0], speeds[^1], 1e-6);
    }

    [Theory]
    [InlineData(2, "taylor-hood")]
    [InlineData(2, "mini")]
    [InlineData(3, "taylor-hood")]
    [InlineData(3, "mini")]
    public void AUniformInletDeliversItsWholeFlow(int dimension, string element)
    {
        (string mesh, string velocity) =
            dimension == 2 ? ("size=[3,1],cells=[6,3]", "[7,0]") : ("cells=[3,3,3]", "[7,0,0]");
        Outcome outcome = Run(
            "physics = { rayleigh = 0, prandtl = 10 }", $"mesh={{{mesh}}}", $"method.element={element}",
            $"boundary.left={{temperature=2,velocity={velocity}}}", $"boundary.right.velocity={velocity}");
        AssertNear(7, outcome["boundaries.left.volume_flow"], 1e-12);
        AssertNear(-14, outcome["boundaries.right.advected_heat_flow"], 1e-7);
        Assert.Empty(outcome.Summary.Warnings);
    }

    /// <summary>With no net flow through the walls, the divergence that is spread over the fluid is zero.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(15)]
    public void FreeSlipHoldsAtTheTipOfAWedge(double degrees)
    {
        // The unit square's corner at the origin closes to this angle.
        Problem problem = Parse(
            Cavity, "physics.rayleigh=1e6", "probes.a=[0,0]",
            "boundary={left={velocity='free-slip',temperature='x'},bottom={velocity='free-slip'}}");
        (double sine, double cosine) = double.SinCosPi(degrees / 180);
        Outcome outcome = Run(problem.Moved(at => [at[0] + cosine * at[1], sine * at[1]]));
        Assert.True(outcome["velocity_rms"] > 0.1);
        Assert.All(outcome.Vector("probes.a.velocity"), component => Assert.Equal(0, component, 1e-12));
    }

    [Fact]
    public void HalfOfASymmetricCaseGivesTheWhole()
    {
        string[] heated = ["physics.heat_source=10", "parameters.w=0", "probes.a=[1,0.7]"];
        Outcome whole = Run(Cavity, [.. heated, "mesh={size=[2,1],cells=[24,12]}"]);
        Outcome half = Run(Cavity, [.. heated, "mesh.cells=[12,12]", "boundary.right={velocity='symmetry'}"]);
        Assert.InRange(Distance(whole.Figures, half.Figures), 0, 2e-3);
    }

    [Theory]
    [InlineData("[5,4]", "taylor-hood")]
    [InlineData("[5,4]", "mini")]
    [InlineData("[3,2,2]", "taylor-hood")]
    public void HeatFlowsAreRightWhereFixedTemperaturesMeet(string cells, string element)
    {
        Outcome outcome = Run(
            "physics = { rayleigh = 0, prandtl = 1 }", $"mesh={{cells={cells},grading=0.4}}",
            $"method.element={element}",
            "boundary={left={temperature='x'},bottom={temperature='x'},right={heat_flux=1}}");
        Assert.Equal(-1, outcome["boundaries.left.heat_flow"], 1e-7);
        Assert.Equal(0, outcome["boundaries.bottom.heat_flow"], 1e-7);
        Assert.Empty(outcome.Summary.Warnings);
    }

    /// <summary>The classical cubic has Ra/128 a quarter of the way across.</summary>
    [Theory]
    [InlineData("title=steady")]
    [InlineData("solver.linear=multigrid")]
    [InlineData("physics.prandtl=inf")]
    [InlineData("time={end=3}", "initial.temperature=-5")]
    [InlineData("time={end=3,scheme='bdf2'}")]
    [InlineData("time={end=3}", "initial.temperature=-5", "ensemble={members=9,vary={w={from=0.9,to=1.1}}}")]
    public void GravityAlongAPeriodicAxisDrivesNoNetFlow(params string[] settings)
    {
        Outcome outcome = Run(
            Cavity, ["physics.rayleigh=128", "mesh={cells=[8,3],periodic=['y']}", "probes={a=[0.25,0.5],b=[0.5,0.5]}",
                .. settings]);
        Assert.Equal(1, outcome["probes.a.velocity_y"], 1e-3);
        Assert.Equal(0, outcome["probes.b.velocity_y"], 1e-5);
    }
}
