namespace Plume.Studies;

/// <summary>
/// Writes a sweep's report: each main figure against one key, with a curve for each combination of the others.
/// </summary>
internal sealed class SweepReport
{
    private const int MaxFigures = 16;

    /// <summary>A figure that changes by less than this fraction of its size would show the solver's noise.</summary>
    private const double MinChange = 1e-7;

    private readonly SweepResult result;
    private readonly SweepAxis across;
    private readonly Dictionary<SweepValue, double> positions;
    private readonly IGrouping<string, (int Point, double X)>[] curves;

    private SweepReport(SweepResult result)
    {
        this.result = result;
        SweepPlan plan = result.Plan;
        (int index, across) = plan.Axes.Index()
            .MaxBy(axis => (axis.Item is { IsNumeric: true, Values.Length: > 1 }, axis.Item.Values.Length));
        bool numeric = across.IsNumeric;
        positions = across.Values.Index()
            .ToDictionary(entry => entry.Item, entry => numeric ? entry.Item.Number!.Value : entry.Index + 1);

        // The legend has no space for whole keys.
        string Others(int point) => string.Join(", ", plan.ValuesOf(point).Where(pair => pair.Axis != across)
            .Select(pair => $"{pair.Axis.Key.Split('.', 2)[^1]} = {pair.Value.Shown}"));
        curves = [.. Enumerable.Range(0, plan.Count)
            .GroupBy(Others, point => (point, positions[plan.ValueOf(point, index)]))];
    }

    /// <summary>Whether the values are spread more evenly on a logarithmic axis.</summary>
    private bool IsLogarithmic
    {
        get
        {
            double[] xs = [.. positions.Values.Order()];
            return xs.Length > 2 && xs[0] > 0 && xs[^1] >= 10 * xs[0] && xs.Average() - xs[0] < 0.4 * (xs[^1] - xs[0]);
        }
    }

    public static void Write(Stream stream, SweepResult result)
    {
        SweepText text = new(result, MaxFigures);
        SweepReport report = new(result);
        string title = result.Plan.Case.Problem.Title;
        StudyReport.Write(stream, new(
            title.Length > 0 ? $"{title}: sweep" : "Sweep",
            [text.Headline, .. report.Remarks()],
            [.. SweepText.Failures(result), .. SweepText.Warnings(result).Select(warning => warning.Text)],
            [text.Table(result.Plan.Count)],
            [.. text.Shown.Where((figure, i) => i == 0 || report.Changes(figure.Key)).Select(report.Chart)],
            result.Plan.Case.AsRun));
    }

    private IEnumerable<string> Remarks()
    {
        yield return $"The points vary {string.Join(" and ", result.Plan.Axes.Select(axis => axis.Key))} "
            + "in the case below. "
            + "All figures are in sweep.csv.";
        IEnumerable<string> numbering = across.Values.Select((value, i) => $"{i + 1} is {value.Shown}");
        if (!across.IsNumeric)
            yield return $"The curves number the values of {across.Key}: {string.Join("; ", numbering)}.";
        if (result.Plan.Case.Problem.Ensemble is not null)
            yield return "The figures are those of the mean fields. Bars span the members' 5% to 95% quantiles.";
    }

    private bool Changes(string key)
    {
        double[] values = [.. result.Points.Select(point => point?[key] ?? double.NaN).Where(double.IsFinite)];
        return values.Length > 0 && values.Max() - values.Min() > MinChange * values.Max(Math.Abs);
    }

    private Chart Chart((string, string) figure)
    {
        (string key, string heading) = figure;
        ChartPoint Mark((int Point, double X) at) => result.Points[at.Point] is { } point
            ? new(at.X, point[key], point[$"ensemble.{key}.q05"], point[$"ensemble.{key}.q95"], !point.IsSolved)
            : new(at.X, double.NaN);
        Series[] series =
            [.. curves.Select(curve => new Series(curve.Key, [.. curve.OrderBy(at => at.X).Select(Mark)]))];
        return new(
            $"{heading} against {across.Key}", across.IsNumeric ? across.Key : $"{across.Key}, by number", heading,
            series)
        {
            LogX = IsLogarithmic,
        };
    }
}
