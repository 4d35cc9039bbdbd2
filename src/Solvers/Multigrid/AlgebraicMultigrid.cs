using CommunityToolkit.HighPerformance;
using Plume.Kernels;

namespace Plume.Solvers;

/// <summary>
/// One V-cycle on Galerkin levels, with a factorisation at the bottom. The levels are chosen once, from the matrix's diffusion alone,
/// so that a refresh only multiplies values and allocates nothing.
/// </summary>
internal sealed class AlgebraicMultigrid : ILinearOperator
{
    private const int BottomRows = 400;

    private readonly List<Level> levels = [];
    private readonly BlockMath math;
    private readonly Team team;
    private readonly SparseMatrix bottom;
    private readonly CellMatrices bottomCell;
    private readonly SparseLu bottomLu;
    private readonly double[] sums;

    /// <param name="matrix">Its values are read at each <see cref="Refresh"/>.</param>
    /// <param name="diffusion">A symmetric matrix like its diffusive part, with no coupling between components.</param>
    /// <param name="components">The vector component of each unknown.</param>
    public AlgebraicMultigrid(
        SparseMatrix matrix, SparseMatrix diffusion, int[] components, int maxWidth, BlockMath math, Team team, Arena arena)
    {
        this.math = math;
        this.team = team;
        sums = new double[matrix.Rows];
        while (matrix.Rows > BottomRows)
        {
            (SparseMatrix up, int[] aggregates) = Aggregation.Coarsen(diffusion);
            SparseMatrix down = up.Transpose(), halfway = matrix.Times(up), coarse = down.Times(halfway);
            (Block coarseB, Block coarseX) = (arena.Block(up.Columns, maxWidth), arena.Block(up.Columns, maxWidth));
            UpwindIlu smoother = new(matrix, components, team);
            levels.Add(new(matrix, smoother, up, down, halfway, coarse, arena.Block(matrix.Rows, maxWidth), coarseB, coarseX));
            int[] inherited = new int[up.Columns];
            for (int row = 0; row < aggregates.Length; row++)
            {
                if (aggregates[row] >= 0)
                    inherited[aggregates[row]] = components[row];
            }
            (matrix, diffusion, components) = (coarse, down.Times(diffusion.Times(up)), inherited);
        }

        // The bottom is one dense cell.
        bottom = matrix;
        bottomCell = new(arena, 1, bottom.Rows, Precision.Double);
        PivotRole[] roles =
            [.. Enumerable.Range(0, bottom.Rows).Select(row => bottom.ColumnsOf(row).IsEmpty ? PivotRole.Absent : PivotRole.Ordinary)];
        NestedDissection whole = new(new double[1, 2].AsSpan2D(), [-1, -1, -1]);
        bottomLu = SparseLu.Create(
            new(whole, new(bottom.Rows, [.. Enumerable.Range(0, bottom.Rows)], roles, [])), Precision.Double, maxWidth, Team.Alone, arena);
    }

    public void Refresh()
    {
        foreach (Level level in levels)
        {
            level.Smoother.Refresh();
            level.Halfway.SetProduct(level.Matrix, level.Up, sums);
            level.Coarse.SetProduct(level.Down, level.Halfway, sums);
        }
        for (int row = 0; row < bottom.Rows; row++)
        {
            for (int k = bottom.Starts[row]; k < bottom.Starts[row + 1]; k++)
                bottomCell[0, row, bottom.Indices[k]] = bottom.Values[k];
        }
        bottomLu.Factorize(bottomCell);
    }

    public void Apply(Block x, Block y) => Cycle(0, x, y);

    private void Cycle(int depth, Block b, Block x)
    {
        if (depth == levels.Count)
        {
            bottomLu.Apply(b, x);
            return;
        }
        Level level = levels[depth];
        Block residual = level.Residual.Reshape(b.Rows, b.Width);
        (Block coarseB, Block coarseX) =
            (level.CoarseB.Reshape(level.Coarse.Rows, b.Width), level.CoarseX.Reshape(level.Coarse.Rows, b.Width));
        math.Copy(x, b);
        level.Smoother.SolveInPlace(x);
        level.Matrix.Multiply(x, residual, team, -1, b);
        level.Down.Multiply(residual, coarseB, team);
        Cycle(depth + 1, coarseB, coarseX);
        level.Up.Multiply(coarseX, x, team, 1, x);
        level.Matrix.Multiply(x, residual, team, -1, b);
        level.Smoother.SolveInPlace(residual);
        math.Combine(x, [x, residual], [1, 1]);
    }

    /// <param name="Halfway">Matrix × Up.</param>
    private sealed record Level(
        SparseMatrix Matrix,
        UpwindIlu Smoother,
        SparseMatrix Up,
        SparseMatrix Down,
        SparseMatrix Halfway,
        SparseMatrix Coarse,
        Block Residual,
        Block CoarseB,
        Block CoarseX);
}
