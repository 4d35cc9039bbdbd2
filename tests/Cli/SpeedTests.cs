using System.Text.Json;
using Plume.Problems;
using Plume.Studies;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Cli;

/// <summary>What the speed reports hold. How fast anything is belongs in the benchmarks.</summary>
public sealed class SpeedTests
{
    [Fact]
    public void TheBenchmarkComparesEveryOperatorWithItsMatrix()
    {
        KernelBenchmark reduction = new(small: true, default);
        using MemoryStream stream = new();
        SpeedJson.Write(stream, reduction.Limits, reduction.Kernels());
        var kernels = JsonDocument.Parse(stream.ToArray()).RootElement.GetProperty("kernels");
        foreach (string name in Workload.Names.SelectMany(name => new[] { $"2D {name}", $"3D {name}" }))
            Assert.True(kernels.GetProperty(name).GetProperty("speedup_over_csr").GetDouble() > 0);

        // On each of 32 triangles: 39 to the points, one at each of the 7, and 48 back.
        Assert.Equal(32 * (39 + 7 + 48), kernels.GetProperty("2D mass").GetProperty("operations").GetDouble());
        Assert.Equal(JsonValueKind.Null, kernels.GetProperty("dense tile").GetProperty("speedup_over_csr").ValueKind);
    }

    [Fact]
    public void AProfileCountsEachPhaseOfARun()
    {
        var performance = Run(Cavity, "mesh.cells=[6,6]", "time={step=1e-3,end=5e-3}").Summary.Performance;
        var calls = performance.Phases.ToDictionary(phase => phase.Phase, phase => phase.Calls);
        Assert.Equal(performance.Factorizations, calls[RunPhase.Factorization]);
        Assert.Equal(performance.LinearIterations, calls[RunPhase.TriangularSolve]);
        Assert.DoesNotContain(RunPhase.Multigrid, calls.Keys);
    }
}
