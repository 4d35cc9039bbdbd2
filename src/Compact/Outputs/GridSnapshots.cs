namespace Plume.Compact;

/// <summary>
/// Samples the fields on the box's quadratic triangles, whose points are the nodes and the places midway between them.
/// </summary>
internal sealed class GridSnapshots
{
    private readonly Grid grid;
    private readonly NodeWeights[][] weights;
    private readonly double[] points;
    private readonly int[] cells;
    private readonly int columns, count;

    public GridSnapshots(Grid grid)
    {
        this.grid = grid;
        GridAxis[] axes = grid.Reorder([grid.X, grid.Y]);
        weights = Array.ConvertAll(axes, axis =>
            Enumerable.Range(0, 2 * axis.Cells + 1).Select(half => axis.Interpolation(axis.Position(half / 2.0)))
                .ToArray());
        columns = weights[0].Length;
        count = weights[0].Length * weights[1].Length;
        points = new double[3 * count];
        for (int point = 0; point < count; point++)
        {
            points[3 * point] = axes[0].Position(point % columns / 2.0);
            points[3 * point + 1] = axes[1].Position(point / columns / 2.0);
        }

        int up = columns;
        int[] pattern = [0, 2, 2 * up + 2, 1, up + 2, up + 1, 0, 2 * up + 2, 2 * up, up + 1, 2 * up + 1, up];
        cells = new int[axes[0].Cells * axes[1].Cells * pattern.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            (int row, int column) = Math.DivRem(i / pattern.Length, axes[0].Cells);
            cells[i] = 2 * (row * up + column) + pattern[i % pattern.Length];
        }
    }

    public FieldSnapshot Grid => field ??= new(2, 0, points, cells, new int[cells.Length / 6], []);

    /// <param name="fields">In the order of a state.</param>
    public FieldSnapshot Take(double time, Plane[] fields, FlowRecovery flow) =>
        new(2, time, points, cells, Grid.Materials,
        [
            Sample(Quantities.Temperature, 1, fields[3]),
            Sample(Quantities.Velocity, 1, fields[0], fields[1]),
            Sample(Quantities.Pressure, 1, fields[2]),
            Sample(Quantities.StreamFunction, -grid.Handedness, flow.Stream),
            Sample(Quantities.Vorticity, grid.Handedness, flow.Vorticity),
        ]);

    /// <summary>Writes a field at each point, so many places apart.</summary>
    public void Sample(Plane plane, Span<double> values, int stride = 1, int sign = 1)
    {
        for (int point = 0; point < count; point++)
        {
            NodeWeights x = weights[0][point % columns];
            NodeWeights y = weights[1][point / columns];
            values[point * stride] =
                sign * (grid.Handedness > 0 ? new GridPoint(x, y) : new GridPoint(y, x)).Value(plane);
        }
    }

    private PointField Sample(Quantity field, int sign, params Plane[] planes)
    {
        int components = planes.Length == 1 ? 1 : 3;
        double[] values = new double[components * count];
        for (int component = 0; component < planes.Length; component++)
            Sample(planes[component], values.AsSpan(component), components, sign);
        return new(field, components, values);
    }
}
