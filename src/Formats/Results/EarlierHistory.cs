namespace Plume.Formats;

/// <summary>
/// Takes a history's rows over into a resumed run. Columns go by their headings, so that a later version may add some.
/// </summary>
internal static class EarlierHistory
{
    /// <summary>Copies the rows up to a step, and returns the last step that it has found, or −1.</summary>
    /// <exception cref="BadInputException">The file is no longer as a run wrote it.</exception>
    public static long Copy(string path, long lastStep, IReadOnlyList<string> columns, CsvWriter target)
    {
        using StreamReader reader = new(path);
        List<string> headings = CsvWriter.Headings(reader.ReadLine() ?? "");
        int[] places = [.. columns.Select(column => headings.IndexOf(UserText.CsvCell(column)))];
        bool known = places[0] == 0 && places.Count(place => place >= 0) == headings.Count;
        double[] row = new double[columns.Count];
        long found = -1;
        for (int line = 2; found < lastStep && reader.ReadLine() is { } text; line++)
        {
            if (text.AsSpan().Trim(", ").IsEmpty)
                continue;
            string[] cells = text.Split(',');
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = double.NaN;
                bool whole = known && cells.Length == headings.Count;
                if (!whole
                    || (places[i] >= 0 && !double.TryParse(cells[places[i]], CultureInfo.InvariantCulture, out row[i])))
                {
                    throw new BadInputException(
                        $"{path}:{(known ? line : 1)}",
                        "this row is not as the run wrote it, so the history cannot be continued",
                        "Put the file back as it was, or move it away to go on without the earlier rows.");
                }
            }
            if (!(row[0] > found && row[0] <= lastStep))
                break;
            target.Append(row);
            found = (long)row[0];
        }
        return found;
    }
}
