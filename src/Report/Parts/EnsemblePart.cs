using static Plume.Report.Wording;

namespace Plume.Report;

/// <summary>How an ensemble's members differ.</summary>
internal static class EnsemblePart
{
    private const int MaxParameters = 4, MaxMarkers = 2000;

    public static void Add(HtmlPage page, RunRecord run, FieldPart fields)
    {
        if (run.Summary.Figures.Find(Quantities.Members) is not double members)
            return;
        page.Heading($"The spread over {Formatted.Count((long)members, "member")}");
        page.Table(Tables(run.Summary).Spreads);
        IEnumerable<Chart> charts = run.Tables.SelectMany(table => table.Kind switch
        {
            TableKind.Members => MemberCharts(table, run.Summary.Figures),
            TableKind.Predictability => PredictabilityCharts(table, run.Summary.Units),
            _ => [],
        });
        page.Figures("", fields.Spreads.Concat(charts.Select(ChartDrawing.Draw)));

        page.Table(Tables(run.Summary).Measures);
    }

    /// <summary>The heat flow that spreads most, against each varied parameter.</summary>
    private static IEnumerable<Chart> MemberCharts(Table members, Figures figures)
    {
        // Of two walls that pass the same heat, the one that takes it in.
        Quantity? widest = figures.Of(Quantities.HeatFlow).Select(flow => flow.Quantity)
            .MaxBy(flow => figures[flow.As(Statistic.Std)] * (figures[flow] > 0 ? 1.001 : 1));
        if (widest is null)
            yield break;
        double[] flows = members.Column(widest);
        foreach (Quantity column in members.Columns.Where(column => column.Group == Quantity.Parameters)
            .Take(MaxParameters))
        {
            ChartPoint[] points =
                Selection.Evenly([.. members.Column(column).Zip(flows, (x, y) => new ChartPoint(x, y))], MaxMarkers);
            yield return new(
                $"The heat flow in at “{Shortened(widest.Place, 60)}” for {Formatted.Count(points.Length, "member")}.",
                column.Label,
                Label(widest, figures.Units),
                [new("", points, SeriesStyle.Markers)]);
        }
    }

    private static Chart[] PredictabilityCharts(Table table, Units units)
    {
        double[] times = table.Column("time");
        string xLabel = Label("time", units.Time);
        Series[] Pair(string measure) =>
            Array.ConvertAll(
                ["velocity", "temperature"], field => Thinning.Curve(field, times, table.Column($"{measure}.{field}")));
        return
        [
            new("How far the members are apart, relative to their size.", xLabel, "relative fluctuation", Pair(
                "relative_fluctuation"))
            {
                LogY = true,
            },
            new("Effective Lyapunov exponents. Where one is positive, the members drift apart.",
                xLabel, Label("Lyapunov exponent", units[UnitOf.Rate]), Pair("lyapunov_exponent")),
        ];
    }
}
