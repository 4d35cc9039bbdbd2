using System.Security;
using System.Text;

namespace Plume.Formats;

/// <summary>Keeps a user's name or title plain text, wherever it is shown.</summary>
internal static class UserText
{
    /// <summary>At three bytes a letter, this stays well under the 255 bytes that file systems allow.</summary>
    private const int LongestFileStem = 72;

    /// <summary>One line that cannot steer a terminal or break an XML parser.</summary>
    public static string Printable(string text)
    {
        StringBuilder printable = new(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
            printable.Append(Rune.IsWhiteSpace(rune) ? " " : (Steers(rune) ? Rune.ReplacementChar : rune).ToString());
        return printable.ToString();
    }

    public static string Xml(string text) => SecurityElement.Escape(Printable(text));

    /// <summary>A leading apostrophe stops a spreadsheet from reading the cell as a formula.</summary>
    public static string CsvCell(string text)
    {
        string cell = Printable(text);
        if (cell.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
            cell = "'" + cell;
        return cell.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
    }

    /// <summary>Part of a file name that is valid on every system. Different texts may give the same part.</summary>
    public static string FileStem(string text) =>
        string.Concat(
            text.Take(LongestFileStem).Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_'));

    /// <summary>
    /// Control codes, overrides of the writing direction, and the two code points that XML forbids besides.
    /// </summary>
    private static bool Steers(Rune rune) =>
        Rune.IsControl(rune)
            || rune.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
}
