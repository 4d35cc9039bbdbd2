using BenchmarkDotNet.Attributes;
using Plume.Kernels;
using Plume.Solvers;
using Plume.Studies;

namespace Plume.Bench;

/// <summary>
/// The single-precision sparse LU of a time step's flow matrix, on 64² or 8³ boxes of cells with no-slip walls.
/// </summary>
public class FactorizationBenchmarks : WorkloadBenchmarks
{
    private CellMatrices matrices = null!;
    private SparseLu lu = null!, wideLu = null!;
    private Block side, solution, sides, solutions;

    [GlobalSetup]
    public void SetUp()
    {
        Work = new(Dimension, Dimension == 2 ? 64 : 8, "flow");
        matrices = Work.Assemble(Precision.Single);
        lu = SparseLu.Create(Work.Analyze(), Precision.Single, 1, Team.Alone, Work.Arena);
        wideLu = SparseLu.Create(Work.Analyze(), Precision.Single, Workload.BlockWidth, Team.Alone, Work.Arena);
        wideLu.Factorize(matrices);
        Factorize();
        side = Work.Noise(Work.Rows, 1);
        solution = Work.Arena.Block(Work.Rows);
        sides = Work.Noise(Work.Rows, Workload.BlockWidth);
        solutions = Work.Arena.Block(Work.Rows, Workload.BlockWidth);
    }

    /// <summary>The dissection and the symbolic factorisation.</summary>
    [Benchmark]
    public object Analyze() => Work.Analyze();

    [Benchmark]
    public void Factorize() => lu.Factorize(matrices);

    [Benchmark]
    public void SolveOne() => lu.Apply(side, solution);

    [Benchmark]
    public void SolveBlock() => wideLu.Apply(sides, solutions);
}
