namespace Plume.Studies;

/// <summary>What a sweep has found so far.</summary>
internal sealed class SweepResult(SweepPlan plan)
{
    private readonly Dictionary<string, int> places = Enumerable.Range(0, plan.Count).ToDictionary(plan.IdOf);
    private readonly SweepPoint?[] points = new SweepPoint?[plan.Count];
    private readonly List<SweepPoint> others = [];

    public SweepPlan Plan => plan;

    /// <summary>Null while it runs.</summary>
    public RunStatus? Status { get; set; }

    /// <summary>In the user's order. One that is not finished is null.</summary>
    public IReadOnlyList<SweepPoint?> Points => points;

    /// <summary>
    /// Solved points of a resumed sweep that this one does not list. They are kept for one that does.
    /// </summary>
    public IReadOnlyList<SweepPoint> Others => others;

    public int Solved => points.Count(point => point is { IsSolved: true });

    public int Failed => points.Count(point => point is { IsSolved: false });

    /// <summary>Those of all points, which may have different walls.</summary>
    public string[] FigureKeys => [.. points.OfType<SweepPoint>().SelectMany(point => point.Figures.Keys).Distinct()];

    public string StatusOf(int point) => Spelling.WordOf(points[point]?.Status, "pending");

    public void Add(IEnumerable<SweepPoint> finished)
    {
        foreach (SweepPoint point in finished)
        {
            if (places.TryGetValue(point.Id, out int place))
                points[place] = point;
            else
                others.Add(point);
        }
    }
}
