using System.Text;

namespace Plume.Formats;

/// <summary>Writes a case as TOML that reads back to the same values.</summary>
internal static class TomlWriter
{
    public static string Write(CaseTable root)
    {
        StringBuilder text = new();
        Write(text, root, "");
        return text.ToString();
    }

    public static string Value(CaseNode node) => node.Content switch
    {
        string text => Quoted(text),
        bool flag => flag ? "true" : "false",
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        double.NaN => "nan",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        double real => Real(real.ToString(CultureInfo.InvariantCulture)),
        CaseNode[] items => $"[{string.Join(", ", items.Select(Value))}]",
        _ => "{ ... }",
    };

    private static void Write(StringBuilder text, CaseTable table, string heading)
    {
        CaseValue[] values = [.. table.Entries.OfType<CaseValue>()];
        if (heading.Length > 0 && (values.Length > 0 || table.Entries.Count == 0))
            text.Append("\n[").Append(heading).Append("]\n");
        foreach (CaseValue value in values)
            text.Append(Key(value.Name)).Append(" = ").Append(Value(value)).Append('\n');
        foreach (CaseTable inner in table.Entries.OfType<CaseTable>())
            Write(text, inner, CaseKeys.Join(heading, Key(inner.Name)));
    }

    private static string Real(string digits) =>
        digits.AsSpan().ContainsAny('.', 'E') ? digits.Replace('E', 'e') : digits + ".0";

    private static string Key(string name) =>
        name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') ? name : Quoted(name);

    /// <summary>Also escapes what <see cref="InputText.Normalize"/> would change.</summary>
    public static string Quoted(string text)
    {
        StringBuilder quoted = new("\"");
        foreach (char letter in text)
        {
            if (letter is '"' or '\\')
            {
                quoted.Append('\\').Append(letter);
            }
            else if (letter != ' '
                && (char.IsControl(letter) || char.IsSeparator(letter) || InputText.IsInvisible(letter)))
            {
                quoted.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:X4}");
            }
            else
            {
                quoted.Append(letter);
            }
        }
        return quoted.Append('"').ToString();
    }
}
