using System.Buffers;
using System.Diagnostics;
using System.Text;

namespace Plume.Formats;

/// <summary>
/// Streams rows without allocating. The stream gets whole rows only, so a killed run leaves a valid file.
/// </summary>
internal sealed class CsvWriter
{
    private const int BlockBytes = 1 << 14;

    /// <summary>The longest double has 24 characters; a separator follows it.</summary>
    private const int CellBytes = 25;

    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(1);

    private readonly Stream stream;
    private readonly ArrayBufferWriter<byte> pending;
    private long lastFlush;

    public CsvWriter(Stream stream, IEnumerable<string> headings)
    {
        this.stream = stream;
        pending = new(BlockBytes + (headings.Count() + 1) * CellBytes);
        Append(headings.Select(UserText.CsvCell));
        Flush();
    }

    public static void Write(Stream stream, Table table)
    {
        CsvWriter writer = new(stream, table.Columns.Select(column => column.Key));
        foreach (double[] row in table.Rows)
            writer.Append(row);
        writer.Flush();
    }

    /// <param name="rows">Of cells from <see cref="Cell"/> or <see cref="UserText.CsvCell"/>.</param>
    public static void Write(Stream stream, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        CsvWriter writer = new(stream, headings);
        foreach (IEnumerable<string> row in rows)
            writer.Append(row);
        writer.Flush();
    }

    public static string Cell(double number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>
    /// Splits a first line again. The headings keep their quotes, as <see cref="UserText.CsvCell"/> gives them.
    /// </summary>
    public static List<string> Headings(string line)
    {
        List<string> headings = [];
        bool quoted = false;
        for (int start = 0, i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || (line[i] == ',' && !quoted))
            {
                headings.Add(line[start..i]);
                start = i + 1;
            }
            else if (line[i] == '"')
            {
                quoted = !quoted;
            }
        }
        return headings;
    }

    /// <summary>Each number is written in the shortest form that reads back exactly.</summary>
    public void Append(ReadOnlySpan<double> row)
    {
        for (int column = 0; column < row.Length; column++)
        {
            Span<byte> cell = pending.GetSpan(CellBytes);
            row[column].TryFormat(cell, out int length, provider: CultureInfo.InvariantCulture);
            cell[length] = (byte)(column == row.Length - 1 ? '\n' : ',');
            pending.Advance(length + 1);
        }
        if (pending.WrittenCount >= BlockBytes || Stopwatch.GetElapsedTime(lastFlush) > LongestDelay)
            Flush();
    }

    public void Flush()
    {
        stream.Write(pending.WrittenSpan);
        pending.ResetWrittenCount();
        lastFlush = Stopwatch.GetTimestamp();
    }

    private void Append(IEnumerable<string> cells) => Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n", pending);
}
