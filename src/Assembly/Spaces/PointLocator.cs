namespace Plume.Assembly;

internal readonly record struct CellPoint(int Slot, double[] Barycentric);

/// <summary>The part of a segment inside one cell, between two fractions of its length.</summary>
internal readonly record struct Crossing(int Slot, double Enter, double Leave, double[] From, double[] To)
{
    public CellPoint At(double fraction)
    {
        double[] barycentric = new double[From.Length];
        for (int k = 0; k < barycentric.Length; k++)
            barycentric[k] = From[k] + fraction * (To[k] - From[k]);
        return new(Slot, barycentric);
    }
}

/// <summary>
/// Finds the cells that hold points and segments. Where a fluid and a solid cell both do, the fluid comes first.
/// </summary>
internal static class PointLocator
{
    /// <summary>How far outside a cell, relative to its size, counts as inside: judged well above round-off.</summary>
    private const double Tolerance = 1e-9;

    public static CellPoint? Find(Domain domain, double[] point) =>
        Cross(domain, point, point).Select(crossing => (CellPoint?)new(crossing.Slot, crossing.From)).FirstOrDefault();

    public static IEnumerable<Crossing> Cross(Domain domain, double[] from, double[] to)
    {
        double[] start = new double[domain.Corners], end = new double[domain.Corners];
        for (int slot = 0; slot < domain.Slots; slot++)
        {
            if (!IsNear(domain, slot, from, to) || domain.IsPadding(slot))
                continue;
            double enter = 0, leave = 1;
            for (int k = 0; k < start.Length; k++)
            {
                start[k] = domain.Barycentric(slot, k, from);
                end[k] = domain.Barycentric(slot, k, to);
                double zero = start[k] / (start[k] - end[k]);
                enter = start[k] >= -Tolerance
                    ? enter
                    : end[k] >= -Tolerance ? Math.Max(enter, Math.Min(zero, 1)) : double.PositiveInfinity;
                leave = end[k] >= -Tolerance ? leave : Math.Min(leave, Math.Max(zero, 0));
            }
            if (enter <= leave)
                yield return new(slot, enter, leave, [.. start], [.. end]);
        }
    }

    private static bool IsNear(Domain domain, int slot, double[] from, double[] to)
    {
        for (int axis = 0; axis < domain.Dimension; axis++)
        {
            double centre = domain.Centres[slot * domain.Dimension + axis];
            if (Math.Abs(centre - (from[axis] + to[axis]) / 2) > Math.Abs(from[axis] - to[axis]) / 2
                + domain.LargestDiameter)
            {
                return false;
            }
        }
        return true;
    }
}
