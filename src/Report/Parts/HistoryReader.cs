namespace Plume.Report;

/// <summary>Reads columns of a history.csv as thinned curves over time, in one pass and in bounded memory.</summary>
internal static class HistoryReader
{
    /// <summary>
    /// A curve for each column, empty if it is missing. An ensemble's quantiles of the column make its band.
    /// </summary>
    /// <param name="start">Earlier rows are passed over.</param>
    /// <param name="end">The time of the last row.</param>
    public static Dictionary<string, List<ChartPoint>> Read(
        string path, IEnumerable<string> columns, double start, double end)
    {
        Dictionary<string, Thinning> curves =
            columns.Distinct().ToDictionary(column => column, _ => new Thinning(start, end));
        try
        {
            using StreamReader reader =
                new(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            ReadRows(reader, curves, start);
        }
        catch (Exception error) when (OutputFolder.IsWriteFailure(error))
        {
            // Someone removed the history during the run. The report is still worth having.
        }
        return curves.ToDictionary(curve => curve.Key, curve => curve.Value.Finish());
    }

    private static void ReadRows(StreamReader reader, Dictionary<string, Thinning> curves, double start)
    {
        List<string> headings = CsvWriter.Headings(reader.ReadLine() ?? "");
        int Place(string column) => headings.IndexOf(UserText.CsvCell(column));
        (Thinning Curve, int Value, int Low, int High)[] wanted =
            [.. curves.Where(curve => Place(curve.Key) >= 0).Select(curve =>
                (curve.Value, Place(curve.Key), Place($"ensemble.{curve.Key}.q05"), Place(
                    $"ensemble.{curve.Key}.q95")))];
        int timeColumn = Place("time");
        Range[] cells = new Range[headings.Count];
        while (reader.ReadLine() is { } row)
        {
            double Cell(int column) =>
                column >= 0 && double.TryParse(
                    row.AsSpan(cells[column]), NumberStyles.Float, CultureInfo.InvariantCulture, out double cell)
                    ? cell
                    : double.NaN;

            if (row.AsSpan().Split(cells, ',') < cells.Length)
                continue;
            double time = Cell(timeColumn);
            if (time < start)
                continue;
            foreach ((Thinning curve, int value, int low, int high) in wanted)
                curve.Add(new(time, Cell(value), Cell(low), Cell(high)));
        }
    }
}
