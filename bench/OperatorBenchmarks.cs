using BenchmarkDotNet.Attributes;
using Plume.Kernels;
using Plume.Solvers;
using Plume.Studies;

namespace Plume.Bench;

/// <summary>One product on 128² or 12³ boxes of cells, without a matrix and with one.</summary>
public class OperatorBenchmarks : WorkloadBenchmarks
{
    private const string OnABlock = ", block";

    private SparseMatrix matrix = null!;
    private Block x, y;

    /// <summary>The Jacobian belongs to one member, so it has no block.</summary>
    [Params(
        "mass", "diffusion", "convection", "Jacobian", "mass" + OnABlock, "diffusion" + OnABlock,
        "convection" + OnABlock)]
    public string Term { get; set; } = "";

    [GlobalSetup(Target = nameof(MatrixFree))]
    public void SetUp()
    {
        Work = new(Dimension, Dimension == 2 ? 128 : 12, Term.Split(',')[0]);
        int width = Term.EndsWith(OnABlock, StringComparison.Ordinal) ? Workload.BlockWidth : 1;
        x = Work.Noise(Work.Rows, width);
        y = Work.Arena.Block(Work.Rows, width);
    }

    [GlobalSetup(Target = nameof(Csr))]
    public void SetUpMatrix()
    {
        SetUp();
        matrix = Work.Compress();
    }

    [Benchmark(Baseline = true)]
    public void MatrixFree() => Work.Form.Apply(Work.Terms, x, y);

    [Benchmark]
    public void Csr() => matrix.Multiply(x, y, Team.Alone);
}
