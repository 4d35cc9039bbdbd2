namespace Plume.Studies;

/// <summary>A sweep in words and a table, the same for the terminal and the report.</summary>
internal sealed class SweepText
{
    private readonly SweepResult result;

    public SweepText(SweepResult result, int maxFigures)
    {
        this.result = result;
        string[] keys = result.FigureKeys;
        Quantity transfer = result.Plan.Case.Problem.Fluid is null ? Quantities.Nusselt : Quantities.HeatFlow;
        Quantity[] main =
            [
                Quantities.UValue, transfer.OnBoundary(""), Quantities.VelocityRms, Quantities.TemperatureMean,
                Quantities.Temperature.AtProbe(""),
            ];
        Shown =
        [
            .. main.SelectMany(kind => keys.Select(kind.Matching)).OfType<Quantity>()
                .Where(quantity => result.Points.Any(point => Math.Abs(point?[quantity.Key] ?? 0) > 0))
                .Take(maxFigures).Select(quantity => (quantity.Key, quantity.Title + UnitsOf(quantity.Key))),
        ];
    }

    /// <summary>The main figures, heat flows first, without those that are zero throughout.</summary>
    public IReadOnlyList<(string Key, string Heading)> Shown { get; }

    public string Headline =>
        $"{result.Status}: {result.Solved} of {Formatted.Count(result.Plan.Count, "point")} solved"
            + (result.Failed > 0 ? $", {result.Failed} failed." : ".")
        + (PatternChanges is [_, ..] changes ? $" The flow's pattern changes at {Spelling.List(changes)}." : "");

    private string[] PatternChanges =>
    [
        .. result.Plan.Route.Where(point => result.Points[point]?[SweepPoint.PatternKey] == 1)
            .Select(result.Plan.Describe).Select(text => result.Plan.Axes.Count > 1 ? $"({text})" : text),
    ];

    public TextTable Table(int maxRows) =>
        new(
        [
            .. result.Plan.Axes.Select(axis => axis.Key), "status", .. Shown.Select(figure => figure.Heading),
        ], [.. Rows.Take(maxRows)], result.Plan.Axes.Count + 1);

    private IEnumerable<string[]> Rows => result.Points.Select<SweepPoint?, string[]>((point, place) =>
    [
        .. result.Plan.ValuesOf(place).Select(pair => InputText.Shorten(pair.Value.Shown)),
        result.StatusOf(place) + (point?[SweepPoint.PatternKey] == 1 ? ", new pattern" : ""),
        .. Shown.Select(figure => Formatted.Result(point?[figure.Key] ?? double.NaN)),
    ]);

    public static string Resumption(SweepResult result) =>
        $"resuming with {result.Solved} of {result.Plan.Count} points solved"
            + (result.Others.Count > 0
                ? $"; sweep.json keeps {Formatted.Count(result.Others.Count, "other point")}."
                : ".");

    public static IEnumerable<string> Failures(SweepResult result) => result.Points.Index()
        .Where(entry => entry.Item is { IsSolved: false })
        .Select(entry => $"{result.Plan.Describe(entry.Index)} failed: {entry.Item!.Failure}");

    /// <summary>One that several points give is shown for the first.</summary>
    public static IEnumerable<(string Cause, string Text)> Warnings(SweepResult result) => result.Plan.Warnings
        .Select(warning => (warning, warning))
        .Concat(result.Points.SelectMany((point, place) => (point?.Warnings ?? []).Select(warning => (warning, place)))
            .DistinctBy(entry => entry.warning)
            .Select(entry => (entry.warning, $"{result.Plan.Describe(entry.place)}: {entry.warning}")));

    private string UnitsOf(string key)
    {
        string units = string.Join(" or ", result.Points.Select(point => point?.Figures.GetValueOrDefault(key).Unit)
            .Where(unit => !string.IsNullOrEmpty(unit)).Distinct());
        return units.Length > 0 ? $" ({units})" : "";
    }
}
