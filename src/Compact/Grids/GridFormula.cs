namespace Plume.Compact;

/// <summary>
/// A formula's values at all nodes, a plane for each output. They are computed again only when they can have changed.
/// </summary>
internal sealed class GridFormula
{
    /// <summary>About as many nodes are evaluated at a time.</summary>
    private const int BatchNodes = 1024;

    private readonly Grid grid;
    private readonly Formula formula;
    private readonly DualCells? averages;
    private readonly double[] points, values;
    private readonly int columns, batchRows;
    private (int, double, int)? known;

    /// <param name="averages">Set for data that are integrated.</param>
    public GridFormula(Grid grid, Formula formula, DualCells? averages = null)
    {
        this.averages = averages;
        this.grid = grid;
        this.formula = formula;
        columns = grid.X.Cells + 1;
        batchRows = BatchNodes / columns + 1;
        points = new double[2 * batchRows * columns];
        values = new double[formula.Outputs * batchRows * columns];
        Planes = [.. Enumerable.Range(0, formula.Outputs).Select(_ => grid.NewPlane())];
    }

    public Plane[] Planes { get; }

    /// <summary>Returns whether the values are new.</summary>
    public bool Update(double time)
    {
        (int, double, int) wanted = formula.Stamp(0, time);
        if (known == wanted)
            return false;
        known = null;
        for (int start = 0; start <= grid.Y.Cells; start += batchRows)
        {
            int rows = Math.Min(batchRows, grid.Y.Cells + 1 - start), count = rows * columns;
            Span<double> xs = points.AsSpan(grid.X.Index * count, count);
            Span<double> ys = points.AsSpan(grid.Y.Index * count, count);
            for (int i = 0; i < columns; i++)
                xs[i] = grid.X.Position(i);
            for (int row = 0; row < rows; row++)
            {
                xs[..columns].CopyTo(xs[(row * columns)..]);
                ys.Slice(row * columns, columns).Fill(grid.Y.Position(start + row));
            }
            formula.Evaluate(points.AsSpan(0, 2 * count), 0, time, values);
            averages?.Average(points.AsSpan(0, 2 * count), time, values);
            for (int line = 0; line < Planes.Length * rows; line++)
                values.AsSpan(line * columns, columns).CopyTo(Planes[line / rows].Row(start + line % rows));
        }
        known = wanted;
        return true;
    }
}
