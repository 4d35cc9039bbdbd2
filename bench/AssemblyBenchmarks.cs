using BenchmarkDotNet.Attributes;
using Plume.Kernels;

namespace Plume.Bench;

/// <summary>The cell matrices of 64² or 8³ boxes of cells, in single precision as a factorisation takes them.</summary>
public class AssemblyBenchmarks : WorkloadBenchmarks
{
    private CellMatrices matrices = null!;

    [Params("heat", "flow", "Jacobian")]
    public string System { get; set; } = "";

    [GlobalSetup]
    public void SetUp()
    {
        Work = new(Dimension, Dimension == 2 ? 64 : 8, System);
        matrices = Work.Assemble(Precision.Single);
    }

    [Benchmark]
    public void Assemble() => Work.Form.Assemble(Work.Terms, matrices);
}
