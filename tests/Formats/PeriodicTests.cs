using Plume.Formats;
using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Formats;

public sealed class PeriodicTests
{
    private const string Channel = """
        physics = { rayleigh = 0, prandtl = 1 }
        boundary = { floor.temperature = 1, lid.temperature = 0 }
        """;

    /// <summary>Poiseuille's flow is quadratic, so any mesh holds it.</summary>
    [Theory]
    [InlineData("channel-22", 0)]
    [InlineData("channel-22-binary", 0)]
    [InlineData("channel-41", 1)]
    [InlineData("channel-41-binary", 3)]
    public void AForceDrivesPoiseuillesFlowThroughPeriodicSides(string mesh, int refinements)
    {
        Outcome outcome = On(mesh, "physics.body_force=[12,0]", $"mesh.refine={refinements}");
        AssertNear(1, outcome["boundaries.in.volume_flow"], 1e-7);
        AssertNear(-1, outcome["boundaries.out.volume_flow"], 1e-7);
        Assert.Contains("periodic by (2, 0, 0)", Assert.Single(outcome.Summary.Notes), StringComparison.Ordinal);

        // The line runs along x, and its group reverses it, so its normal points up.
        AssertNear(0.4, outcome["boundaries.gauge.heat_flow"], 1e-6);
    }

    /// <summary>Its sides are transfinite, so the file does not pair their nodes.</summary>
    [Theory]
    [InlineData("layer")]
    [InlineData("layer-22")]
    public void ALayerWrapsAlongBothAxes(string mesh) =>
        AssertNear(Math.Sqrt(2.0 / 120) / 4, On(mesh, "physics.body_force=[1,1,0]")["velocity_rms"], 1e-7);

    [Fact]
    public void ASideWithAConditionIsAWall()
    {
        Outcome outcome = On("channel-41", "physics.body_force=[12,0]", "boundary.in.velocity=no-slip");
        Assert.Equal(0, outcome["velocity_rms"], 1e-9);
        Assert.Empty(outcome.Summary.Notes);
    }

    [Fact]
    public void TurnedSidesAreRefusedUnlessTheyHaveACondition()
    {
        Assert.Contains("only by translation", Assert.Throws<BadInputException>(() => On("sector")).Message,
            StringComparison.Ordinal);
        AssertNear(Math.PI / 2 / Math.Log(2),
            On("sector", "boundary.cuts.velocity=symmetry")["boundaries.floor.heat_flow"], 0.02);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AProbeAndALineMayEndOnARoundWall(int refinements)
    {
        const string OnWall = "[1.6,1.2]";
        Outcome outcome = On(
            "sector", "boundary.cuts.velocity=symmetry", "boundary.lid.temperature=3", $"mesh.refine={refinements}",
            $"probes.a={OnWall}", $"line.b={{from=[1.2,0.9],to={OnWall}}}");
        AssertNear(3, outcome["probes.a.temperature"], 1e-9);
        AssertNear(3, outcome.Table(TableKind.Line, "b").Column("temperature")[^1], 1e-9);
        Assert.Throws<InputException>(() => On("sector", "boundary.cuts.velocity=symmetry", "probes.a=[1.6,1.4]"));
    }

    private static Outcome On(string mesh, params string[] settings) =>
        Run(CaseFile.Parse(Channel, "case.toml", Samples.Meshes, [$"mesh.file={mesh}.msh", .. settings]).Problem);
}
