using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Api;

/// <summary>What keeps a step's time even. The times themselves are measured in bench/.</summary>
public sealed class LatencyTests
{
    private static readonly SimulationCase Loop = SimulationCase.Parse(Cavity)
        .With("physics.rayleigh", 5e4).With("mesh.cells", [8, 8]).With("time.step", 5e-4)
        .With("physics.heat_source", 0);

    [Theory]
    [InlineData(null, "title", "'plain'")]
    [InlineData(2, "title", "'bounded'")]
    [InlineData(2, "time.scheme", "'cnsle'")]
    [InlineData(3, "ensemble", "{ perturbation = 'bred', members = 8 }")]
    [InlineData(null, "solid.s", "{ box = [[0.5, 0], [1, 0.5]], conductivity = 'w', heat_capacity = '2*w' }")]
    [InlineData(null, "solver.linear", "'multigrid'")]
    [InlineData(null, "method.element", "'compact4'")]
    public void SettingSteppingAndReadingAllocateNothing(int? bound, string key, string value)
    {
        using Simulator simulator = new(Loop.WithToml(key, value), new() { MaxIterations = bound });
        Plume.Input wall = simulator.GetInput("parameters.w");
        Plume.Input source = simulator.GetInput("physics.heat_source");
        Plume.Output probe = simulator.GetOutput("probes.a.temperature");
        long warm = 0;
        for (int step = 0; step < 60; step++)
        {
            warm = step == 3 ? GC.GetAllocatedBytesForCurrentThread() : warm;
            simulator.Set(wall, 1 + 0.002 * step);
            simulator.Set(source, simulator.Read(probe));
            _ = step % 2 == 0 ? simulator.Step() : simulator.StepTo(simulator.Time + 5e-4);
            for (Field field = Field.Temperature; field <= Field.VelocityZ; field++)
                simulator.Read(field);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - warm);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(30, 1)]
    public void ABoundedStepKeepsItsBudgetAndOwnsUpToItsError(int bound, int threads)
    {
        using Simulator full = new(Loop), bounded = new(Loop, new() { MaxIterations = bound, Threads = threads });
        double owned = 0;
        for (int step = 0; step < 120; step++)
        {
            full.Step();
            StepResult result = bounded.Step();
            Assert.True(step < 2 || result.Iterations <= 2 * bound);
            Assert.Equal(result.Converged, result.Residual == 0);
            owned += result.Residual;
        }

        double[] exact = full.Read(Field.Temperature).ToArray();
        double error =
            Math.Sqrt(exact.Zip(bounded.Read(Field.Temperature).ToArray(), (a, b) => (a - b) * (a - b)).Average());
        Assert.Equal(bound == 30, owned == 0);
        Assert.InRange(error, 0, 1e-7 + owned);
        Assert.InRange(error, 0, 1e-2);
    }

    [Theory]
    [InlineData("time", "{ end = 1 }")]
    [InlineData("time.scheme", "'bdf2'")]
    [InlineData("solver.linear", "'uzawa'")]
    public void WorkThatCannotBeBoundedIsRefused(string key, string value) => Assert.Contains(
        "bound", Assert.Throws<CaseException>(
            () => new Simulator(Loop.WithToml(key, value), new() { MaxIterations = 2 })).Cause);
}
