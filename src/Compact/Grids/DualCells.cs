namespace Plume.Compact;

/// <summary>
/// Where a formula jumps or peaks near a node, its mean over the node's own part of the grid stands in for its value.
/// So a heater delivers its total, wherever its edges fall.
/// </summary>
internal sealed class DualCells
{
    private readonly Projection projection;
    private readonly GridAxis[] axes;
    private readonly int outputs;

    private DualCells(Projection projection, GridAxis[] axes, int outputs)
    {
        this.projection = projection;
        this.axes = axes;
        this.outputs = outputs;
    }

    /// <summary>Null if the formula is smooth everywhere.</summary>
    /// <param name="axes">A wall's one, or the grid's two.</param>
    public static DualCells? For(Formula formula, MemberParameters members, params GridAxis[] axes) =>
        Projection.For(formula, members, Quadrature.OfDegree(axes.Length, 5)) is { } projection
            ? new(projection, axes, formula.Outputs)
            : null;

    /// <param name="points">All x, then all y.</param>
    public void Average(ReadOnlySpan<double> points, double time, Span<double> values)
    {
        projection.Pose(0, time);
        int count = points.Length / 2;
        Span<double> box = stackalloc double[4];
        for (int node = 0; node < count; node++)
        {
            box[0] = box[2] = points[node];
            box[1] = box[3] = points[count + node];
            foreach (GridAxis axis in axes)
            {
                box[axis.Index] = Math.Max(box[axis.Index] - axis.Spacing / 2, axis.Low);
                box[2 + axis.Index] = Math.Min(box[2 + axis.Index] + axis.Spacing / 2, axis.High);
            }
            if (projection.In(box, default) == Roughness.None)
                continue;
            ReadOnlySpan<double> triangles = [box[0], box[3], box[0], box[1], box[2], box[3], box[2], box[1]];
            for (int half = 0; half < axes.Length; half++)
            {
                projection.Project(axes.Length == 1 ? box : triangles.Slice(2 * half, 6));
                for (int output = 0; output < outputs; output++)
                {
                    ref double value = ref values[output * count + node];
                    value = (half == 0 ? 0 : value) + projection.Mean(output) / axes.Length;
                }
            }
        }
    }
}
