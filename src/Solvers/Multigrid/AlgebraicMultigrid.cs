using CommunityToolkit.HighPerformance;

namespace Plume.Solvers;

/// <summary>
/// One V-cycle on Galerkin levels, with a direct solve on the coarsest. The levels are chosen once, from the
/// matrix's diffusion alone, so that a refresh only multiplies values and allocates nothing.
/// </summary>
internal sealed class AlgebraicMultigrid : ILinearOperator
{
    /// <summary>Few enough for a dense LU. 200 or 800 changed the examples' total iterations by under 1%.</summary>
    private const int CoarsestRows = 400;

    private readonly List<Level> levels = [];
    private readonly BlockMath math;
    private readonly Team team;
    private readonly SparseMatrix coarsest;
    private readonly CellMatrices coarsestCell;
    private readonly SparseLu coarsestLu;
    private readonly double[] sums;

    /// <param name="matrix">Its values are read at each <see cref="Refresh"/>.</param>
    /// <param name="diffusion">A symmetric matrix like its diffusive part, with no coupling between components.</param>
    /// <param name="components">The vector component of each unknown.</param>
    /// <param name="copies">How many vectors a block holds, one after another.</param>
    public AlgebraicMultigrid(
        SparseMatrix matrix, SparseMatrix diffusion, int[] components, int maxWidth, BlockMath math, Team team,
        Arena arena, int copies = 1)
    {
        this.math = math;
        this.team = team;
        sums = new double[matrix.Rows];
        while (matrix.Rows > CoarsestRows)
        {
            (SparseMatrix p, int[] aggregates) = Aggregation.Coarsen(diffusion);
            SparseMatrix r = p.Transpose(), ap = matrix.Times(p), coarse = r.Times(ap);
            Block coarseB = arena.Block(copies * p.Columns, maxWidth);
            Block coarseX = arena.Block(copies * p.Columns, maxWidth);
            UpwindIlu smoother = new(matrix, components, team);
            Block residual = arena.Block(copies * matrix.Rows, maxWidth);
            levels.Add(new(matrix, smoother, p, r, ap, coarse, residual, coarseB, coarseX));
            int[] inherited = new int[p.Columns];
            for (int row = 0; row < aggregates.Length; row++)
            {
                if (aggregates[row] >= 0)
                    inherited[aggregates[row]] = components[row];
            }
            matrix = coarse;
            diffusion = r.Times(diffusion.Times(p));
            components = inherited;
        }

        // The coarsest level is one dense cell.
        coarsest = matrix;
        coarsestCell = new(arena, 1, coarsest.Rows, Precision.Double);
        PivotRole[] roles =
            [.. Enumerable.Range(0, coarsest.Rows)
                .Select(row => coarsest.ColumnsOf(row).IsEmpty ? PivotRole.Absent : PivotRole.Ordinary)];
        NestedDissection whole = new(new double[1, 2].AsSpan2D(), [-1, -1, -1]);
        coarsestLu = SparseLu.Create(
            new(whole, new(coarsest.Rows, [.. Enumerable.Range(0, coarsest.Rows)], roles, [])), Precision.Double,
            maxWidth, Team.Alone, arena);
    }

    public void Refresh()
    {
        foreach (Level level in levels)
        {
            level.Smoother.Refresh();
            level.AP.SetProduct(level.Matrix, level.P, sums);
            level.Coarse.SetProduct(level.R, level.AP, sums);
        }
        for (int row = 0; row < coarsest.Rows; row++)
        {
            for (int k = coarsest.Starts[row]; k < coarsest.Starts[row + 1]; k++)
                coarsestCell[0, row, coarsest.Indices[k]] = coarsest.Values[k];
        }
        coarsestLu.Factorize(coarsestCell);
    }

    public void Apply(Block x, Block y) => Cycle(0, x, y);

    private void Cycle(int depth, Block b, Block x)
    {
        if (depth == levels.Count)
        {
            for (int start = 0; start < b.Rows; start += coarsest.Rows)
                coarsestLu.Apply(b.Slice(start, coarsest.Rows), x.Slice(start, coarsest.Rows));
            return;
        }
        Level level = levels[depth];
        Block residual = level.Residual.Reshape(b.Rows, b.Width);
        Block coarseB = level.CoarseB.Reshape(level.CoarseB.Rows, b.Width);
        Block coarseX = level.CoarseX.Reshape(level.CoarseX.Rows, b.Width);
        math.Copy(x, b);
        level.Smoother.SolveInPlace(x);
        level.Matrix.Multiply(x, residual, team, -1, b);
        level.R.Multiply(residual, coarseB, team);
        Cycle(depth + 1, coarseB, coarseX);
        level.P.Multiply(coarseX, x, team, 1, x);
        level.Matrix.Multiply(x, residual, team, -1, b);
        level.Smoother.SolveInPlace(residual);
        math.Combine(x, [x, residual], [1, 1]);
    }

    /// <param name="P">The prolongation.</param>
    /// <param name="R">The restriction, Pᵀ.</param>
    /// <param name="AP">Matrix × P.</param>
    private sealed record Level(
        SparseMatrix Matrix,
        UpwindIlu Smoother,
        SparseMatrix P,
        SparseMatrix R,
        SparseMatrix AP,
        SparseMatrix Coarse,
        Block Residual,
        Block CoarseB,
        Block CoarseX);
}
