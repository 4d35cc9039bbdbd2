using static Plume.Report.Wording;

namespace Plume.Report;

/// <summary>The profiles along the user's lines, and the values at the probes.</summary>
internal static class ProfilePart
{
    private const int MaxLines = 12;

    public static void Add(HtmlPage page, RunRecord run)
    {
        Units units = run.Summary.Units;
        Table[] lines = [.. run.Tables.Where(table => table is { Kind: TableKind.Line, Rows.Count: > 0 })];
        page.Figures("Line profiles",
            lines.Take(MaxLines).SelectMany(line => Charts(line, run.Fields.Dimension, units))
                .Select(ChartDrawing.Draw));
        if (lines.Length > MaxLines)
            page.Note($"Only the first {MaxLines} of {lines.Length} lines are shown.");

        if (run.Case.Problem.Probes.Count > 0)
            page.Heading("Probes");
        page.Table(Tables(run.Summary).Probes);
    }

    private static IEnumerable<Chart> Charts(Table line, int dimension, Units units)
    {
        string[] axes = Symbols.Axes[..dimension];
        double[] from = [.. axes.Select(axis => line.Column(axis)[0])];
        double[] to = [.. axes.Select(axis => line.Column(axis)[^1])];
        string abscissa =
            axes.Where((_, axis) => from[axis] != to[axis]).ToArray() is [string only] ? only : "distance";
        string where = $"along “{Shortened(line.Subject, 60)}”, from {Vector(from, 4)} to {Vector(to, 4)}.";
        string xLabel = Label(abscissa, units.Length);
        double[] x = line.Column(abscissa);
        Series temperature = Thinning.Curve("", x, line.Column("temperature"));
        yield return new($"Temperature {where}", xLabel, Label("temperature", units.Temperature), [temperature])
        {
            Noise = FieldMaps.Uniformity * units.Difference.Factor,
        };

        double[][] velocity = Array.ConvertAll(axes, axis => line.Column($"velocity_{axis}"));
        if (velocity.Max(values => Scale.Extremes(values).Magnitude) > FieldMaps.Stillness * units.Velocity.Factor)
        {
            Series[] components =
                [.. axes.Zip(velocity, (axis, values) => Thinning.Curve($"{axis} component", x, values))];
            yield return new($"Velocity {where}", xLabel, Label("velocity", units.Velocity), components);
        }
    }
}
