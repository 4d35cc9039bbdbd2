using static Plume.Report.Wording;

namespace Plume.Report;

/// <summary>A run's readings over time, and the oscillations in which they end.</summary>
internal static class HistoryPart
{
    private const int MaxCurves = 8, Cycles = 4;

    public static void Add(HtmlPage page, RunRecord run)
    {
        Summary summary = run.Summary;
        if (summary.Steps == 0 || run.Case.Problem is { Time: null, Method.Element: ElementFamily.Compact4 })
            return;
        Figure[] flows = [.. summary.Figures.Of(Quantities.HeatFlow)];
        IEnumerable<Figure> shown =
            flows.Length > MaxCurves ? flows.OrderByDescending(flow => Math.Abs(flow.Value)) : flows;
        Plot[] plots =
        [
            new("Heat flow into the domain", [.. shown.Select(flow => flow.Quantity)]),
            new("Rms velocity of the fluid", [Quantities.VelocityRms]),
            new("Temperature at the probes", [.. summary.Figures.Of(Quantities.Temperature)
                .Select(probe => probe.Quantity)]),
            new("Mean temperature of the domain", [Quantities.TemperatureMean]),
        ];
        IEnumerable<Chart> charts = Charts(run, Array.FindAll(plots, plot => plot.Curves.Length > 0), 0);
        foreach ((Quantity signal, double period) in summary.Figures.All
            .Where(figure => figure.Quantity.Statistic == Statistic.Period)
            .OrderBy(figure => !figure.Quantity.Is(Quantities.Temperature)).Take(1))
        {
            Plot plot = new("The last cycles", [signal with { Statistic = null, Section = "" }]);
            charts = charts.Concat(Charts(run, [plot], summary[Quantities.Time] - Cycles * period));
        }
        page.Figures("Histories", charts.Select(ChartDrawing.Draw));
        page.Table(Tables(summary).Oscillations);
    }

    private static IEnumerable<Chart> Charts(RunRecord run, Plot[] plots, double start)
    {
        IEnumerable<string> columns = plots.SelectMany(plot => plot.Curves.Take(MaxCurves)).Select(curve => curve.Key);
        Dictionary<string, List<ChartPoint>> curves =
            HistoryReader.Read(run.HistoryPath, columns, start, run.Summary[Quantities.Time]);
        return plots.Select(plot => ToChart(plot, curves, run.Summary.Units));
    }

    private static Chart ToChart(Plot plot, Dictionary<string, List<ChartPoint>> curves, Units units)
    {
        Series[] series =
            [.. plot.Curves.Take(MaxCurves)
                .Select(curve => new Series(curve.Place, curves[curve.Key], SeriesStyle.Curve))];
        bool banded = series.Any(curve => curve.Points.Any(point => point.High > point.Low));
        string caption =
            plot.Caption + (plot.Curves.Length > MaxCurves ? $": {MaxCurves} of {plot.Curves.Length}." : ".")
                + (banded ? " A band holds the middle 90% of the members." : "");
        Unit unit = plot.Curves[0].UnitIn(units);
        return new(caption, Label("time", units.Time), Label(plot.Curves[0], units), series)
        {
            Noise = FieldMaps.Uniformity * unit.Factor,
        };
    }

    private sealed record Plot(string Caption, Quantity[] Curves);
}
