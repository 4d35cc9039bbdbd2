using Plume.Discrete;
using Plume.Kernels;
using Plume.Problems;

namespace Plume.Compact;

/// <summary>The fields along a segment. Parts of it may lie outside the box.</summary>
internal sealed class GridLine
{
    private readonly Grid grid;
    private readonly Line line;
    private readonly double enter, leave = 1;

    public GridLine(Grid grid, Line line)
    {
        (this.grid, this.line) = (grid, line);
        GridAxis[] axes = grid.Reorder([grid.X, grid.Y]);
        foreach (GridAxis axis in axes)
        {
            (double from, double run, double slack) =
                (line.From[axis.Index], line.To[axis.Index] - line.From[axis.Index], 1e-12 * axis.Length);
            (double low, double high) = ((axis.Low - slack - from) / run, (axis.High + slack - from) / run);
            (enter, leave) = (Math.Max(enter, Math.Min(low, high)), Math.Min(leave, Math.Max(low, high)));
        }
    }

    public bool Crosses => enter <= leave;

    /// <param name="fields">In the order of a state.</param>
    public LineProfile Profile(Plane[] fields) => new(
        line,
        field => LineProfile.Range(4 * grid.Y.Cells, fraction => Value(fields[field], double.Lerp(enter, leave, fraction))),
        fraction => fields.Select(field => enter <= fraction && fraction <= leave ? Value(field, fraction) : double.NaN));

    private double Value(Plane field, double fraction) =>
        grid.Locate([double.Lerp(line.From[0], line.To[0], fraction), double.Lerp(line.From[1], line.To[1], fraction)]).Value(field);
}
