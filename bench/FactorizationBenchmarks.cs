using BenchmarkDotNet.Attributes;
using CommunityToolkit.HighPerformance;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Solvers;

namespace Plume.Bench;

/// <summary>The single-precision sparse LU of a time step's flow matrix, on 64² or 8³ boxes of cells with no-slip walls.</summary>
public class FactorizationBenchmarks : WorkloadBenchmarks
{
    private CellPattern pattern = null!;
    private CellMatrices matrices = null!;
    private SparseLu lu = null!;
    private Block side, solution, sides, solutions;

    [GlobalSetup]
    public void SetUp()
    {
        Work = new(Dimension, Dimension == 2 ? 64 : 8, "flow");
        pattern = Pattern(Work.Spaces);
        matrices = Work.Assemble(Precision.Single);
        lu = SparseLu.Create(Tree(), Precision.Single, Workload.BlockWidth, Team.Alone, Work.Arena);
        Factorize();
        (side, solution) = (Work.Noise(Work.Rows, 1), Work.Arena.Block(Work.Rows));
        (sides, solutions) = (Work.Noise(Work.Rows, Workload.BlockWidth), Work.Arena.Block(Work.Rows, Workload.BlockWidth));
    }

    /// <summary>The dissection and the symbolic factorisation.</summary>
    [Benchmark]
    public object Analyze() => Tree();

    [Benchmark]
    public void Factorize() => lu.Factorize(matrices);

    [Benchmark]
    public void SolveOne() => lu.Apply(side, solution);

    [Benchmark]
    public void SolveBlock() => lu.Apply(sides, solutions);

    /// <summary>Only the pressures on the box's edges can lack a free mesh edge to fill their pivots.</summary>
    private static CellPattern Pattern(Discretization spaces)
    {
        int Walls(Space space, int node) => space.Positions([node]).Count(coordinate => coordinate is 0 or 1);
        PivotRole Role(int field, int node) => field == spaces.PressureField
            ? Walls(spaces.Pressure, node) > 1 ? PivotRole.LateConstraint : PivotRole.Constraint
            : Walls(spaces.Velocity, node) > 0 ? PivotRole.Absent : PivotRole.Ordinary;

        PivotRole[] roles = new PivotRole[spaces.RowsOf(Part.Flow)];
        for (int field = 0; field <= spaces.PressureField; field++)
        {
            for (int node = 0; node < spaces.SpaceOf(field).Count; node++)
                roles[spaces.Start(field) + node] = Role(field, node);
        }
        int[] pressures = [.. Enumerable.Range(spaces.StartOf(Part.Pressure), spaces.Pressure.Count)];
        return new(spaces.LocalSizeOf(Part.Flow), spaces.CellUnknowns(Part.Flow), roles, [pressures]);
    }

    private EliminationTree Tree()
    {
        Domain domain = Work.Spaces.Domain;
        return new(new(domain.Centres.AsSpan().AsSpan2D(domain.Slots, Dimension), domain.Neighbours), pattern);
    }
}
