using BenchmarkDotNet.Attributes;
using Plume.Studies;

namespace Plume.Bench;

/// <summary>
/// Benchmarks of a <see cref="Workload"/> in each dimension. BenchmarkDotNet needs its classes public and unsealed.
/// </summary>
public abstract class WorkloadBenchmarks
{
    [Params(2, 3, Priority = -1)]
    public int Dimension { get; set; }

    private protected Workload Work { get; set; } = null!;

    [GlobalCleanup]
    public void Release() => Work.Dispose();
}
