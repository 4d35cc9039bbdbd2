namespace Plume.Compact;

/// <summary>
/// Solves −Δ x = f with the five-point Laplacian, between walls that are zero or mirrors. It serves the start and the
/// output, not the steps. With mirrors all round, x is found up to a constant.
/// </summary>
internal sealed class FivePointSolver
{
    private readonly Grid grid;
    private readonly FreeNodes free;
    private readonly int count;
    private readonly double[] shapes, duals, bends;
    private readonly Plane modes, pivots;

    public FivePointSolver(Grid grid, FreeNodes free)
    {
        this.grid = grid;
        this.free = free;
        int nx = grid.X.Cells;
        count = free.Right - free.Left + 1;
        shapes = new double[count * count];
        duals = new double[count * count];
        bends = new double[count];
        for (int mode = 0; mode < count; mode++)
        {
            double waves = (mode + (free.Left + nx - free.Right) / 2.0) / nx;
            bends[mode] = 4 * Math.Pow(double.SinPi(waves / 2) / grid.X.Spacing, 2);
            Span<double> shape = shapes.AsSpan(mode * count, count), dual = duals.AsSpan(mode * count, count);
            for (int k = 0, node = free.Left; k < count; k++, node++)
            {
                shape[k] = free.Left == 0 ? double.CosPi(waves * node) : double.SinPi(waves * node);
                dual[k] = node == 0 || node == nx ? shape[k] / 2 : shape[k];
            }
            TensorPrimitives.Divide(dual, TensorPrimitives.Dot(shape, dual), dual);
        }
        modes = grid.NewPlane();
        pivots = grid.NewPlane();
        for (int j = free.Bottom; j <= free.Top; j++)
        {
            for (int mode = 0; mode < count; mode++)
            {
                bool floating = j == grid.Y.Cells && free.Bottom == 0 && bends[mode] == 0;
                pivots[mode, j] = floating
                    ? 0
                    : 1 / (bends[mode] + Below(j) + Above(j) - Below(j) * Above(j - 1) * pivots[mode, j - 1]);
            }
        }
    }

    /// <summary>Replaces f by x at the free nodes.</summary>
    public void Solve(Plane field)
    {
        for (int j = free.Bottom; j <= free.Top; j++)
        {
            Span<double> row = field.Row(j).Slice(free.Left, count), own = modes.Row(j), below = modes.Row(j - 1);
            Span<double> pivot = pivots.Row(j);
            double link = Below(j);
            for (int mode = 0; mode < count; mode++)
            {
                own[mode] =
                    (TensorPrimitives.Dot(row, duals.AsSpan(mode * count, count)) + link * below[mode]) * pivot[mode];
            }
        }
        for (int j = free.Top; j >= free.Bottom; j--)
        {
            Span<double> row = field.Row(j).Slice(free.Left, count), own = modes.Row(j), above = modes.Row(j + 1);
            Span<double> pivot = pivots.Row(j);
            double link = Above(j);
            row.Clear();
            for (int mode = 0; mode < count; mode++)
            {
                own[mode] += link * pivot[mode] * above[mode];
                TensorPrimitives.MultiplyAdd(shapes.AsSpan(mode * count, count), own[mode], row, row);
            }
        }
    }

    private double Below(int j) => (j == 0 ? 0 : j == grid.Y.Cells ? 2 : 1) / (grid.Y.Spacing * grid.Y.Spacing);

    private double Above(int j) => Below(grid.Y.Cells - j);
}
