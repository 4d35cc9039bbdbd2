using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using Plume.Formats;
using Plume.Problems;
using Plume.Simulation;

namespace Plume.Bench;

/// <summary>
/// Whole runs, set-up included, of a cavity with an uncertain initial temperature: 100 steps on 16² boxes of cells.
/// </summary>
[Config(typeof(Figures))]
[InvocationCount(1)]
public class EnsembleBenchmarks
{
    private const string Cavity = """
        parameters.a = -0.1
        physics = { rayleigh = 1e5, prandtl = 0.71 }
        mesh.cells = [16, 16]
        boundary.left.temperature = 1
        boundary.right.temperature = 0
        initial.temperature = "1 - x + a*sin(pi*x)*sin(pi*y)"
        time = { scheme = "bdf1-linear", step = 2e-4, end = 0.02 }

        """;

    /// <summary>By count of members. The benchmarks run in this process, so the table can read it.</summary>
    private static readonly Dictionary<int, long> ArenaBytes = [];

    private Problem problem = null!;

    /// <summary>One member is the plain run, with no ensemble.</summary>
    [Params(1, 2, 8, 16, 64, 256)]
    public int Members { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        string ensemble =
            Members == 1 ? "" : $"ensemble = {{ members = {Members}, vary.a = {{ from = -0.1, to = 0.1 }} }}";
        problem = CaseFile.Parse(Cavity + ensemble, "cavity", ".", []).Problem;
    }

    [Benchmark]
    public void Run()
    {
        using Computation computation = new(problem, threads: 1);
        Summary summary = computation.Run();
        if (summary is not { Status: RunStatus.Completed, Steps: 100 })
            throw new InvalidOperationException($"The run ended after {summary.Steps} steps. {summary.Failure}");
        ArenaBytes[Members] = computation.Workspace.Arena.Bytes;
    }

    public sealed class Figures : ManualConfig
    {
        public Figures() => AddColumn(
            new FigureColumn(
                "ms/member", "The mean time over the members", (benchmark, time) => time / 1e6 / Count(benchmark)),
            new FigureColumn(
                "MB/member",
                "The native memory of the run's arena over the members",
                (benchmark, _) => ArenaBytes[Count(benchmark)] / 1e6 / Count(benchmark)));

        private static int Count(BenchmarkCase benchmark) => (int)benchmark.Parameters[nameof(Members)];
    }
}
