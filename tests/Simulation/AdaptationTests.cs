using Plume.Assembly;
using Plume.Problems;
using Plume.Simulation;
using Plume.Tests.Formats;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Simulation;

public sealed class AdaptationTests
{
    private const string Flow = "boundaries.left.heat_flow";

    public const string Square = """
        parameters.w = 1
        physics = { rayleigh = 1e6, prandtl = 0.71 }
        mesh.size = [1, 1]
        boundary = { left.temperature = "w", right.temperature = 0 }
        solver.unstable = "ignore"
        """;

    [Theory]
    [InlineData(5e-3, 8000)]
    [InlineData(1e-4, 40_000, "mesh.accuracy=1e-4")]
    [InlineData(1e-3, 20_000, "mesh.accuracy=1e-3", "mesh.cells=[8,8]")]
    public void ABoxMeetsItsAccuracyWithFewUnknowns(double accuracy, int most, params string[] settings)
    {
        Outcome outcome = Run(Square, settings);

        AssertMeets(8.8252, accuracy, outcome);
        Assert.InRange(outcome["unknowns"], 1, most);
    }

    [Fact]
    public void ACornerIsResolved() =>
        AssertMeets(ErrorBarTests.FinFlow, 1e-5, Run(ErrorBarTests.Fin, "mesh.accuracy=1e-5"));

    [Theory]
    [InlineData(2, 1e-4)]
    [InlineData(3, 3e-3)]
    public void BisectionResolvesACornerToo(int dimension, double accuracy)
    {
        Problem fin = dimension == 2
            ? Parse(ErrorBarTests.Fin, "mesh.cells=[4,1]", FormattableString.Invariant($"mesh.accuracy={accuracy}"))
            : Parse(
                ErrorBarTests.Fin, "mesh={size=[0.04,0.01,0.01],cells=[4,1,1]}",
                FormattableString.Invariant($"mesh.accuracy={accuracy}"),
                "solid.fin.box=[[0,0,0],[0.04,0.01,0.01]]");

        Outcome outcome = Run(fin with { Mesh = fin.Mesh with { IsBox = false } });

        AssertMeets(ErrorBarTests.FinFlow * (dimension == 2 ? 1 : 0.01), accuracy, outcome);
    }

    [Fact]
    public void ABoxIsGradedTowardsTheEdgesOfItsSolids()
    {
        Outcome outcome = Run("""
            mesh = { size = [2, 2], accuracy = 1e-4 }
            boundary = { left.temperature = 1, right.temperature = 0 }
            [solid]
            a = { box = [[0, 0], [1, 1]], conductivity = 1 }
            b = { box = [[1, 0], [2, 1]], conductivity = 4 }
            c = { box = [[0, 1], [1, 2]], conductivity = 4 }
            d = { box = [[1, 1], [2, 2]], conductivity = 1 }
            """);

        // A chequerboard conducts by the geometric mean (Keller 1964). Even splits need 5,313 unknowns.
        AssertMeets(2, 1e-4, outcome);
        Assert.True(outcome["unknowns"] < 5313);
    }

    [Fact]
    public void AThinLayerGetsItsCells() => AssertMeets(20 / (1.0 + 0.999), 1e-7, Run("""
        mesh.size = [1, 1]
        solid.foil = { box = [[0.3, 0], [0.301, 1]], conductivity = 0.001 }
        solid.inner = { box = [[0, 0], [0.3, 1]], conductivity = 1 }
        solid.outer = { box = [[0.301, 0], [1, 1]], conductivity = 1 }
        boundary = { left.temperature = 20, right.temperature = 0 }
        """));

    /// <summary>The value is that of Wen, Goluskin and Doering.</summary>
    [Fact]
    public void RollsAreFoundOnAPeriodicBox() => AssertNear(
        2.111714, Run(Layer, "mesh={size=[2,1],periodic=['x'],accuracy=1e-3}")["boundaries.bottom.nusselt"], 1e-3);

    /// <summary>Newton's method alone ends on an unstable state, with 0.712.</summary>
    [Fact]
    public void AnUnstableStateIsLeftAndTheStableOneRefined()
    {
        Outcome outcome = Run("""
            physics = { rayleigh = 1.5e5, prandtl = 0.71 }
            mesh.size = [0.5, 1]
            boundary = { bottom.temperature = 0.5, top.temperature = -0.5 }
            """);

        AssertNear(1.24257, outcome["boundaries.bottom.heat_flow"], 5e-3);
        Assert.Equal(1, outcome["stability.stable"]);
    }

    [Fact]
    public void RadiationAndAThinWallAdapt()
    {
        const string Box = """
            fluid.name = "air"
            mesh.size = [0.04, 0.03]
            solid.fin = { box = [[0.02, 0], [0.0202, 0.02]], conductivity = 50, emissivity = 0.3 }
            boundary.left = { temperature = 40, emissivity = 0.9 }
            boundary.right = { temperature = 20, emissivity = 0.9 }
            boundary.top.emissivity = 0.5
            boundary.bottom.emissivity = 0.5
            solver.unstable = "ignore"
            """;

        AssertMeets(Run(Box, "mesh.accuracy=2e-4")[Flow], 5e-3, Run(Box));
    }

    [Fact]
    public void AnOvershootIsRefinedAway()
    {
        Outcome outcome = Run("""
            fluid.name = "air"
            mesh.size = [0.01, 0.1]
            boundary.left.temperature = 45
            boundary.right.temperature = 45
            boundary.bottom = { velocity = "open", ambient_temperature = 20 }
            boundary.top = { velocity = "open", ambient_temperature = 20 }
            """);

        Assert.InRange(outcome["temperature_min"], 19.75, 20);
        Assert.Empty(outcome.Summary.Warnings);
    }

    [Fact]
    public void ARunInTimeIsMeshedForHowFarItsHeatGets() => AssertNear(
        0.2 * 100 / Math.Sqrt(Math.PI * 5e-7 * 600),
        Run("""
            mesh.size = [1, 0.2]
            solid.soil = { box = [[0, 0], [1, 0.2]], conductivity = 1, heat_capacity = 2e6 }
            boundary.left.temperature = 100
            initial.temperature = 0
            time.end = 600
            """)[Flow],
        5e-3);

    [Fact]
    public void AnInfiniteFlowStopsIt()
    {
        Outcome outcome = Run(Square, "physics.rayleigh=1e4", "boundary.bottom.temperature=0", "mesh.accuracy=1e-5");

        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        Assert.InRange(outcome["unknowns"], 1, 10_000);
        outcome.AssertWarns("a heat flow is infinite");
    }

    [Fact]
    public void AMeshThatWouldNotFitStopsIt()
    {
        Problem problem = Parse(Square);
        MeshAdaptation adaptation = new(1e-6, isStated: true, mostCells: problem.Mesh.CellCount / 2);

        Assert.Null(adaptation.Next(problem, 0.01, [.. Enumerable.Repeat(1.0, 3 * problem.Mesh.CellCount)], false));
        Assert.Contains("memory", adaptation.Obstacle);
    }

    [Fact]
    public void RanksAdaptToOneMesh()
    {
        string[] settings = ["physics.rayleigh=1e5", "mesh.accuracy=1e-3", "ensemble.vary.w=[1,2,3]"];
        Outcome alone = Run(Square, settings);

        Assert.All(ThreadRanks.Run(2, ranks => Run(Parse(Square, settings), ranks: ranks)), shared =>
        {
            Assert.Equal(alone["unknowns"], shared["unknowns"]);
            AssertNear(alone[Flow], shared[Flow], 1e-6);
        });
    }

    [Fact]
    public void AChangedInputOutlivesTheMesh()
    {
        using Simulator simulator = new(SimulationCase.Parse(Square).With("physics.rayleigh", 1e3));
        simulator.Solve();
        int before = simulator.Points.Length;

        simulator.Set(simulator.GetInput("physics.rayleigh"), 1e6);
        simulator.Solve();

        AssertNear(8.8252, simulator.Read(simulator.GetOutput(Flow)), 5e-3);
        Assert.True(simulator.Points.Length > before);
        Assert.Equal(simulator.Points.Length / 3, simulator.Read(Field.Temperature).Length);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASavedStateBringsItsMesh(bool isBox)
    {
        SimulationCase definition = isBox
            ? SimulationCase.Parse(Square).With("mesh.accuracy", 1e-3)
            : SimulationCase.Load(Path.Combine(Samples.Root, "examples", "lagged-pipe.toml"));
        using Simulator first = new(definition), second = new(definition);
        using MemoryStream saved = new();
        first.Solve();
        first.Save(saved);
        saved.Position = 0;
        Assert.NotEqual(first.Points.Length, second.Points.Length);

        second.Restore(saved);

        Assert.Equal(first.Points, second.Points);
        Assert.Equal(first.Read(Field.Temperature), second.Read(Field.Temperature));
    }

    [Fact]
    public void LinesLieOnEverySolid()
    {
        double[][] lines = Box.LinesOf(
            Parse(Square, "solid.a.box=[[0.123,0.2],[0.4567,0.2001]]", "solid.b.box=[[0.9,0],[1.5,0.77]]").Mesh);

        Assert.Superset(new HashSet<double> { 0, 0.123, 0.4567, 0.9, 1 }, lines[0].ToHashSet());
        Assert.Superset(new HashSet<double> { 0, 0.2, 0.2001, 0.77, 1 }, lines[1].ToHashSet());
    }

    [Theory]
    [InlineData("needs cells", "mesh.grading=0.5")]
    [InlineData("relative error", "mesh.accuracy=0")]
    [InlineData("compact4", "method.element=compact4")]
    [InlineData("cannot adapt a given mesh in time", "mesh={cells=[4,4],accuracy=0.01}", "time.end=1")]
    [InlineData("overlaps", "solid.a.box=[[0,0],[0.5,0.5]]", "solid.b.box=[[0.4,0.4],[1,1]]")]
    public void WhatCannotWorkIsRefused(string words, params string[] settings) =>
        AssertRefused(words, Square, settings);

    private static void AssertMeets(double known, double accuracy, Outcome outcome)
    {
        AssertNear(known, outcome[Flow], accuracy);
        Assert.InRange(outcome[Flow + "_error"], 0, accuracy * Math.Abs(outcome[Flow]));
        Assert.Empty(outcome.Summary.Warnings);
    }

    /// <summary>
    /// Rolls start at Ra 1708 in a period of 2.016. The first mesh puts that at about 1720.
    /// </summary>
    [Theory]
    [InlineData(1700, true)]
    [InlineData(1715, false)]
    public void ACoarseMeshDoesNotHideTheOnset(double rayleigh, bool rests)
    {
        Outcome outcome = Run(
            Layer, "mesh={size=[2.016,1],periodic=['x'],accuracy=1e-4}", $"physics.rayleigh={rayleigh}",
            "physics.heat_source=0.01*sin(20*y)", "solver.unstable=follow");
        Assert.Equal(rests, outcome["velocity_rms"] < 0.05);
    }
}
