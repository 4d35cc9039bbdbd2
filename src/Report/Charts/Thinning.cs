namespace Plume.Report;

/// <summary>
/// Thins a curve as it streams by, in order of x. Of each narrow interval it keeps the ends, the extremes, those of the
/// band, and a gap, so that the curve looks the same and loses no peak.
/// </summary>
internal sealed class Thinning(double start, double end)
{
    public const int Intervals = 440;

    private const int First = 0, Last = 1, Least = 2, Most = 3, Lowest = 4, Highest = 5, Gap = 6;

    private readonly List<ChartPoint> kept = [];
    private readonly (long Number, ChartPoint Point)[] candidates = new (long, ChartPoint)[Gap + 1];
    private long count;
    private int interval = -1;

    /// <param name="x">In rising order.</param>
    public static Series Curve(string name, double[] x, double[] y) =>
        new(name, Of([.. x.Zip(y, (across, up) => new ChartPoint(across, up))]), SeriesStyle.Curve);

    public static List<ChartPoint> Of(IReadOnlyList<ChartPoint> points)
    {
        Thinning thinning = points.Count > 0 ? new(points[0].X, points[^1].X) : new(0, 0);
        foreach (ChartPoint point in points)
            thinning.Add(point);
        return thinning.Finish();
    }

    public void Add(ChartPoint point)
    {
        (long, ChartPoint) entry = (count++, point);
        int own = Math.Clamp((int)((point.X - start) / (end - start) * Intervals), 0, Intervals - 1);
        if (own > interval)
        {
            Flush();
            interval = own;
            Array.Fill(candidates, entry);
        }
        candidates[Last] = entry;
        if (Exceeds(-point.Y, -candidates[Least].Point.Y))
            candidates[Least] = entry;
        if (Exceeds(point.Y, candidates[Most].Point.Y))
            candidates[Most] = entry;
        if (Exceeds(-point.Low, -candidates[Lowest].Point.Low))
            candidates[Lowest] = entry;
        if (Exceeds(point.High, candidates[Highest].Point.High))
            candidates[Highest] = entry;
        if (!double.IsFinite(point.Y))
            candidates[Gap] = entry;
    }

    public List<ChartPoint> Finish()
    {
        Flush();
        interval = -1;
        return kept;
    }

    private static bool Exceeds(double value, double record) =>
        double.IsFinite(value) && (value > record || !double.IsFinite(record));

    private void Flush()
    {
        if (interval < 0)
            return;
        if (candidates[First].Number != candidates[Last].Number)
            Array.Sort(candidates, (a, b) => a.Number.CompareTo(b.Number));
        for (int i = 0; i < candidates.Length; i++)
        {
            if (i == 0 || candidates[i].Number != candidates[i - 1].Number)
                kept.Add(candidates[i].Point);
        }
    }
}
