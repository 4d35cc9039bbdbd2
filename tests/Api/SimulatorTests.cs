using System.Text.Json.Nodes;
using Plume.Tests.Formats;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Api;

public sealed class SimulatorTests
{
    private const string Flow = "boundaries.left.heat_flow";

    private static readonly SimulationCase Steady = SimulationCase.Empty
        .With("physics.rayleigh", 1e4).With("physics.prandtl", 0.71).With("mesh.cells", [6, 6])
        .With("parameters.tilt", 0).With("physics.gravity", ["sin(tilt)", "-cos(tilt)"]).With("physics.heat_source", 0)
        .With("boundary.left.temperature", 1).With("boundary.right.temperature", 0).With("probes.a", [0.5, 0.5]);

    private static readonly SimulationCase Transient = Steady.With("time.step", 0.002);

    private static readonly SimulationCase Mixed = Steady
        .WithToml("boundary.top", "{ heat_transfer_coefficient = 2, ambient_temperature = 0.5 }")
            .With("boundary.bottom.heat_flux", 0)
        .WithToml("solid.s", "{ box = [[0.5, 0], [1, 0.5]], conductivity = 2, heat_capacity = 3, heat_source = 0 }");

    public static TheoryData<string, double> Changes => new()
    {
        { "physics.rayleigh", 3e4 }, { "physics.rayleigh", 2e3 }, { "physics.rayleigh", 0 }, { "physics.prandtl", 7 },
        { "physics.heat_source", 3 }, { "parameters.tilt", 0.4 }, { "boundary.left.temperature", 1.5 },
        { "boundary.bottom.heat_flux", 1 },
        { "boundary.top.heat_transfer_coefficient", 30 }, { "boundary.top.ambient_temperature", -1 },
        { "solid.s.conductivity", 200 },
        { "solid.s.heat_capacity", 0.1 }, { "solid.s.heat_source", 5 },
    };

    [Fact]
    public void ACaseInCodeGivesWhatItsTextGives()
    {
        using Simulator simulator = new(Steady);

        Assert.Equal(SolveStatus.Converged, simulator.Solve());

        AssertNear(Run(Cavity)["boundaries.left.heat_flow"], Read(simulator, Flow), 1e-7);
        Assert.Equal(
            Read(simulator, Flow),
            (double)JsonNode.Parse(simulator.GetSummaryJson())!["boundaries"]!["left"]!["heat_flow"]!);
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void ASolveAfterAChangeIsThatOfTheChangedCase(string key, double value)
    {
        using Simulator changed = new(Mixed), fresh = new(Mixed.With(key, value));
        changed.Solve();

        changed.Set(changed.GetInput(key), value);
        changed.Solve();

        fresh.Solve();
        AssertNear(Read(fresh, Flow), Read(changed, Flow), 1e-6);
        Assert.Equal(value, changed.Read(changed.GetInput(key)));
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void StepsAfterAChangeAreThoseOfTheChangedCase(string key, double value)
    {
        SimulationCase start = Mixed.With("time.step", 0.002).With("initial.temperature", "1 - x");
        using Simulator changed = new(start), fresh = new(start.With(key, value));
        Read(changed, Flow);

        changed.Set(changed.GetInput(key), value);
        changed.StepTo(0.01);

        fresh.StepTo(0.01);
        AssertNear(Read(fresh, Flow), Read(changed, Flow), 1e-6);
        Assert.Equal(Read(fresh, "heat_imbalance"), Read(changed, "heat_imbalance"), 1e-6);
    }

    [Theory]
    [InlineData("taylor-hood")]
    [InlineData("compact4")]
    public void AChangeBetweenStepsActsFromThen(string element)
    {
        SimulationCase stepped =
            Steady.With("time.step", 0.001).With("method.element", element).WithToml("physics.gravity", "[0, -1]");
        using Simulator changed = new(stepped);
        using Simulator scripted = new(stepped.With("physics.heat_source", "if(t > 0.0100001, 20, 0)"));
        changed.StepTo(0.01);

        changed.Set(changed.GetInput("physics.heat_source"), 20);
        changed.StepTo(0.03);

        scripted.StepTo(0.03);
        // Runge-Kutta's first stage lies on the jump, and sees the source only when it has been set.
        AssertNear(
            Read(scripted, "temperature_mean"), Read(changed, "temperature_mean"), element == "compact4" ? 5e-3 : 1e-7);
        Assert.Equal((30, 0.03), (changed.Steps, changed.Time));
    }

    [Fact]
    public void AChangeThatLeavesTheTemperatureFreeIsRefused()
    {
        using Simulator simulator =
            new(Steady.WithToml("boundary", "{ left = { heat_transfer_coefficient = 5, ambient_temperature = 1 } }"));
        simulator.Solve();

        simulator.Set(simulator.GetInput("boundary.left.heat_transfer_coefficient"), 0);

        Assert.Contains("nothing fixes the temperature", Assert.Throws<CaseException>(() => simulator.Solve()).Cause);
    }

    [Theory]
    [InlineData("physics.rayleigh", new[] { 1e4, 1.2e4, 1.4e4, 1.6e4, 1.8e4, 2e4, 1.9e4, 9e4 })]
    [InlineData("parameters.tilt", new[] { -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.3, 0.4 })]
    public void ASeriesOfSolvesGivesEachCasesOwnAnswer(string key, double[] values)
    {
        using Simulator series = new(Steady);
        foreach (double value in values)
        {
            series.Set(series.GetInput(key), value);
            series.Solve();

            using Simulator fresh = new(Steady.With(key, value));
            fresh.Solve();
            AssertNear(Read(fresh, Flow), Read(series, Flow), 1e-7);
            AssertNear(Read(fresh, "probes.a.pressure"), Read(series, "probes.a.pressure"), 1e-5);
        }
    }

    [Fact]
    public void AReSolveStartsFromTheLastAnswer()
    {
        int iterations = 0;
        using Simulator simulator =
            new(Steady.With("physics.rayleigh", 1e5)
                .With("mesh.cells", [10, 10]), new() { OnProgress = _ => iterations++ });
        simulator.Solve();
        int cold = iterations;
        iterations = 0;

        simulator.Set(simulator.GetInput("physics.rayleigh"), 1.1e5);
        simulator.Solve();

        Assert.InRange(iterations, 1, cold / 2);
    }

    [Theory]
    [InlineData("taylor-hood")]
    [InlineData("mini")]
    [InlineData("compact4")]
    public void FieldsAreInTheCasesUnitsAtThePoints(string element)
    {
        using Simulator simulator = new(SimulationCase.Parse("""
            fluid.name = "air"
            mesh = { cells = [8, 6], size = [0.02, 0.01] }
            boundary.left.temperature = 30
            boundary.right.temperature = 10
            probes.a = [0.005, 0.005]
            time.step = 0.005
            """).With("method.element", element));

        double[] points = simulator.Points.ToArray(), start = simulator.Read(Field.Temperature).ToArray();
        Assert.All(start.Index(), node => Assert.Equal(30 - 1000 * points[3 * node.Index], node.Item, 1e-6));
        simulator.StepTo(0.1);

        int probe = Enumerable.Range(0, start.Length)
            .Single(i => double.Hypot(points[3 * i] - 0.005, points[3 * i + 1] - 0.005) < 1e-9);
        AssertNear(Read(simulator, "probes.a.velocity_y"), simulator.Read(Field.VelocityY)[probe], 1e-9);
        AssertNear(Read(simulator, "probes.a.velocity_x"), simulator.Read(Field.VelocityX)[probe], 1e-6);
        Assert.Equal(
            (0.1, 6 * 96, 0), (simulator.Time, simulator.Cells.Length, simulator.Read(Field.VelocityZ)[probe]));
    }

    [Fact]
    public void ARestoredStateRepeatsItsFuture()
    {
        using Simulator first = new(Transient), second = new(Transient);
        Plume.Input wall = first.GetInput("boundary.left.temperature");
        first.Set(wall, 1.2);
        first.StepTo(0.01);
        using MemoryStream saved = new();
        first.Save(saved);
        first.StepTo(0.02);
        double expected = Read(first, Flow);
        first.Set(wall, 3);
        first.Set(first.GetInput("physics.rayleigh"), 10);
        first.Step();

        foreach (Simulator simulator in new[] { first, second })
        {
            saved.Position = 0;
            simulator.Restore(saved);
            Assert.Equal(5, simulator.Steps);
            simulator.StepTo(0.02);
            AssertNear(expected, Read(simulator, Flow), 1e-7);
        }
        using Simulator other = new(Steady);
        Assert.Throws<CheckpointException>(() => other.Restore(new MemoryStream(saved.ToArray())));
    }

    [Fact]
    public void ARunsCheckpointCanBeRestored()
    {
        using Scratch folder = new();
        using Simulator first = new(Steady), second = new(Steady);
        first.Run(folder.Root);

        using (FileStream stream = File.OpenRead(folder["checkpoint.plume"]))
            second.Restore(stream);

        AssertNear(Read(first, Flow), Read(second, Flow), 1e-12);
    }

    [Fact]
    public void MistakesThrowTheirOwnTypesAndLeaveTheSimulatorWhole()
    {
        using Simulator simulator = new(Transient), steady = new(Steady);
        Plume.Input rayleigh = simulator.GetInput("PHYSICS.Rayleigh");

        Assert.Contains(
            "'rayleigh'", Assert.Throws<CaseException>(() => new Simulator(Steady.With("physics.raleigh", 1))).Remedy);
        Assert.Contains(
            "'physics.rayleigh'", Assert.Throws<CaseException>(() => simulator.GetInput("physics.raleigh")).Remedy);
        Assert.Equal("the setting mesh.cells=3",
            Assert.Throws<CaseException>(() => new Simulator(Steady.WithToml("mesh.cells", "3"))).Place);
        Assert.Throws<CaseException>(() => SimulationCase.Load("no such case.toml"));
        Assert.Throws<CaseException>(() => simulator.Set(rayleigh, -1));
        Assert.Throws<CaseException>(() => simulator.Solve());
        Assert.Throws<ArgumentOutOfRangeException>(() => simulator.Set(rayleigh, double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>(() => simulator.StepTo(-1));
        Assert.Throws<ArgumentException>(() => steady.Set(rayleigh, 1));
        Assert.Throws<ArgumentException>(() => simulator.Read(default(Plume.Output)));
        Assert.Throws<InvalidOperationException>(() => steady.Step());
        Assert.Throws<InvalidOperationException>(() => Read(steady, Flow));
        Assert.Throws<OperationCanceledException>(() => simulator.Step(new(canceled: true)));
        Assert.Equal(1e4, simulator.Read(rayleigh));

        simulator.Set(rayleigh, 1e14);
        Assert.Throws<SolverException>(() => simulator.StepTo(10));
        Assert.True(double.IsFinite(Read(simulator, Flow)));
    }

    [Fact]
    public void ACancelledSolveGoesOn()
    {
        using CancellationTokenSource stop = new();
        SimulationCase timed = Transient.With("time.end", 0.02);
        using Simulator whole = new(timed);
        using Simulator broken = new(timed, new() { OnProgress = state => (state.Steps == 4 ? stop : null)?.Cancel() });
        Assert.Throws<OperationCanceledException>(() => broken.Solve(stop.Token));
        Assert.Equal(4, broken.Steps);

        Assert.Equal((SolveStatus.Completed, SolveStatus.Completed), (broken.Solve(), whole.Solve()));

        AssertNear(Read(whole, Flow), Read(broken, Flow), 1e-7);
    }

    [Fact]
    public void SimulatorsOnSeparateThreadsDoNotMeet()
    {
        double Solve(int i)
        {
            using Simulator simulator =
                new(Transient.With("physics.rayleigh", 5e3 * (i + 1)), new() { Threads = 1 + i % 2 });
            simulator.StepTo(0.04);
            return Read(simulator, Flow);
        }

        Assert.Equal(Enumerable.Range(0, 6).Select(Solve),
            Enumerable.Range(0, 6).AsParallel().AsOrdered().WithDegreeOfParallelism(6).Select(Solve));
    }

    [Fact]
    public void UseAfterDisposalThrows()
    {
        Simulator simulator = new(Transient);
        Plume.Input input = simulator.GetInput("physics.rayleigh");
        Plume.Output output = simulator.GetOutput(Flow);
        ReadOnlySpan<double> temperature = simulator.Read(Field.Temperature);

        simulator.Dispose();
        simulator.Dispose();

        Assert.Equal(1, temperature.ToArray().Max());
        Action[] uses =
        [
            () =>
                simulator.Step(), () => simulator.Solve(), () => simulator.Read(output), () => simulator.Set(input, 1),
            () => simulator.Read(Field.Pressure), () =>
                _ = simulator.Points, () => _ = simulator.Time, () => simulator.Save(Stream.Null),
            () => simulator.GetSummaryJson(), () => simulator.GetInput("physics.rayleigh"),
        ];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
    }

    [Fact]
    public void ACallbackMayReadAndDisposeButNotChange()
    {
        Simulator? simulator = null;
        List<double> flows = [];
        simulator = new(Transient.With("time.end", 0.01), new()
        {
            OnProgress = state =>
            {
                flows.Add(Read(simulator!, Flow));
                Assert.Throws<InvalidOperationException>(() => simulator!.Step());
                Exception? elsewhere = null;
                Thread other = new(() => elsewhere = Record.Exception(() => simulator!.Time));
                other.Start();
                other.Join();
                Assert.IsAssignableFrom<InvalidOperationException>(elsewhere);
                (state.Steps == 2 ? simulator : null)?.Dispose();
            },
        });

        simulator.Solve();

        Assert.Equal(6, flows.Distinct().Count());
        Assert.Throws<ObjectDisposedException>(() => simulator.Step());
    }

    private static double Read(Simulator simulator, string output) => simulator.Read(simulator.GetOutput(output));
}
