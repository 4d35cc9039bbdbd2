namespace Plume.Compact;

/// <summary>The fields along a segment. Parts of it may lie outside the box.</summary>
internal sealed class GridLine
{
    private readonly Grid grid;
    private readonly Line line;
    private readonly double enter, leave = 1;

    public GridLine(Grid grid, Line line)
    {
        this.grid = grid;
        this.line = line;
        GridAxis[] axes = grid.Reorder([grid.X, grid.Y]);
        foreach (GridAxis axis in axes)
        {
            double from = line.From[axis.Index];
            double run = line.To[axis.Index] - line.From[axis.Index];
            double slack = 1e-12 * axis.Length;
            double low = (axis.Low - slack - from) / run;
            double high = (axis.High + slack - from) / run;
            enter = Math.Max(enter, Math.Min(low, high));
            leave = Math.Min(leave, Math.Max(low, high));
        }
    }

    public bool Crosses => enter <= leave;

    /// <param name="fields">In the order of a state.</param>
    public LineProfile Profile(Plane[] fields) => new(
        line,
        field =>
            LineProfile.Range(4 * grid.Y.Cells, fraction => Value(fields[field], double.Lerp(enter, leave, fraction))),
        fraction =>
            fields.Select(field => enter <= fraction && fraction <= leave ? Value(field, fraction) : double.NaN));

    private double Value(Plane field, double fraction) =>
        grid.Locate([double.Lerp(line.From[0], line.To[0], fraction), double.Lerp(line.From[1], line.To[1], fraction)])
            .Value(field);
}
