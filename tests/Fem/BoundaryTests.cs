using Plume.Assembly;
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
    public void AnInletThatNoSlipNarrowsIsReported() =>
        Run(Channel, "boundary.left.velocity=[1,0]").AssertWarns("flows in and out through the walls differ");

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
            Run(problem with { Mesh = Moved(problem.Mesh, (x, y) => (0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y)) });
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
        static (double, double) ToDisc(double x, double y)
        {
            (double radius, double angle) =
                Math.Abs(x) > Math.Abs(y) ? (x, y / x / 4) : (y, y == 0 ? 0 : 0.5 - x / y / 4);
            return (radius * double.CosPi(angle), radius * double.SinPi(angle));
        }

        double[] speeds = Run(problem with { Mesh = Moved(problem.Mesh, ToDisc) }).History.Column("velocity_rms");
        AssertNear(speeds[0], speeds[^1], 1e-6);
    }

    private static Mesh Moved(Mesh mesh, Func<double, double, (double X, double Y)> move) =>
        mesh with
        {
            Coordinates =
            [.. mesh.Coordinates.Chunk(2).Select(at => move(at[0], at[1])).SelectMany(to => new[] { to.X, to.Y })]
        };
}
