namespace Plume.Formats;

/// <summary>Says what was probably meant by a line that is not TOML.</summary>
internal static class SyntaxAdvice
{
    public static (string Cause, string Remedy) For(string line, string parserMessage)
    {
        string code = line.Split('#')[0].Trim();
        string shown = InputText.Quote(code);
        string value = code.Contains('=') ? code[(code.IndexOf('=') + 1)..].Trim() : "";
        // In a list or a table, a comma between digits may be in order.
        string suspect = value switch
        {
            ['"' or '\'', ..] => "",
            _ when value.Contains('[') && !value.Contains(';') && !HasDecimalCommas(value) => value.Replace(',', ' '),
            _ => value,
        };
        if (code.AsSpan().ContainsAny("\u2018\u2019\u201C\u201D\u201E"))
            return ($"{shown} has typographic quotes", "Type plain quotes: \".");
        if (InputText.Mistyping(suspect) is (string cause, string remedy))
            return ($"{shown} has {cause}", remedy);
        return ($"{shown} is not valid TOML ({InputText.Shorten(parserMessage.TrimEnd('.'))})", value switch
        {
            ['"', ..] when value.Contains('\\') => "Write paths with /, or in single quotes.",
            ['.', ..] or ['-' or '+', '.', ..] or [.., '.'] =>
                "Write a digit on both sides of a decimal point, as in 0.5 or 2.0.",
            [char first, ..] when char.IsLetter(first) =>
                "Put words and expressions in quotes; true, false and inf are in lower case.",
            [>= '0' and <= '9' or '-' or '(', ..] => "Write a plain number, or put an expression in quotes.",
            ['[', ..] => "Write a list as [0.5, \"x\"], with commas, and with quotes around words and expressions.",
            _ => "Write each line as [table] or key = value, with quotes around text and around names with spaces or "
                + "accents.",
        });
    }

    /// <summary>
    /// Recognises [0,5, 1,5]: no points, spaces after some commas, and the other commas joining digits in pairs.
    /// </summary>
    public static bool HasDecimalCommas(string list)
    {
        string items = list[(list.IndexOf('[') + 1)..].Split(']')[0];
        string[] numbers =
            items.Split([", ", ",\n", ",\t"], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return numbers.Length > 1
            && !items.AsSpan().ContainsAny(".#\"'")
            && Array.TrueForAll(numbers, number => number.AsSpan().Count(',') <= 1)
            && Array.Exists(numbers, number => number.Split(',') is [[.., >= '0' and <= '9'], [>= '0' and <= '9', ..]]);
    }
}
