namespace Plume.Studies;

/// <param name="Text">As <c>--set</c> takes it.</param>
/// <param name="Shown">Without quotes.</param>
/// <param name="Identity">The same for every spelling of a number.</param>
/// <param name="Number">Null unless it is a finite number.</param>
internal sealed record SweepValue(string Text, string Shown, string Identity, double? Number);

/// <summary>One <c>--vary</c> option: a key and its values.</summary>
/// <param name="Key">As the case spells it.</param>
/// <param name="TypedKey">As <c>--set</c> takes it.</param>
internal sealed record SweepAxis(string Key, string TypedKey, SweepValue[] Values)
{
    private const string Forms =
        "Write KEY=V1,V2,... or KEY=FROM:TO:COUNT or KEY=FROM:TO:COUNT:log, as in physics.rayleigh=1e3:1e6:4:log.";

    /// <summary>The inner values of a range are rounded to so many, which removes the round-off.</summary>
    private const int RangeDigits = 12;

    public bool IsNumeric => Array.TrueForAll(Values, value => value.Number is not null);

    /// <exception cref="BadInputException">The option is malformed, or no case has such a key.</exception>
    public static SweepAxis Parse(string option, CaseSource source)
    {
        try
        {
            string typed = Split(option, '=')[0];
            if (typed.Length == option.Length || string.IsNullOrWhiteSpace(option[(typed.Length + 1)..]))
                throw Mistake("a key and its values are needed");
            string key = KeyOf(typed, source);
            List<SweepValue> values = [];
            HashSet<string> seen = [];
            foreach (SweepValue value in Split(option[(typed.Length + 1)..], ',')
                .SelectMany(item => Expand(item.Trim())))
            {
                if (!seen.Add(value.Identity))
                {
                    throw Mistake(
                        $"the value {InputText.Quote(value.Shown)} comes twice",
                        "Give each once, and write decimal points.");
                }
                values.Add(value);
                SweepPlan.CheckCount(values.Count);
            }
            return new(key, typed, [.. values]);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"--vary {InputText.Shorten(option)}", error.Cause, error.Remedy);
        }
    }

    /// <summary>Whether a key is a table's own, or one of those inside it.</summary>
    public static bool Holds(string table, string key) =>
        key.StartsWith(table, StringComparison.OrdinalIgnoreCase) && key[table.Length..] is "" or ['.', ..];

    /// <summary>
    /// The places of the values in the order of solving: by size if they are jumbled numbers, else as given.
    /// </summary>
    public int[] Route()
    {
        int[] given = [.. Enumerable.Range(0, Values.Length)];
        int[] rising = IsNumeric ? [.. given.OrderBy(place => Values[place].Number)] : given;
        return rising.Reverse().SequenceEqual(given) ? given : rising;
    }

    private static string KeyOf(string typed, CaseSource source)
    {
        const string Marker = "the varied key";
        static IEnumerable<CaseNode> Leaves(CaseNode node) =>
            node is CaseTable table ? table.Entries.SelectMany(Leaves) : [node];
        CaseTable root = source.With($"{typed}={Marker}").Tables();
        CaseKeys.Check(root);
        return Leaves(root).FirstOrDefault(node => node.Content is Marker)?.Key
            ?? throw Mistake($"{InputText.Quote(typed)} is not a key");
    }

    private static IEnumerable<SweepValue> Expand(string item)
    {
        if (item.Length == 0)
            throw Mistake("a value is empty", "Remove the comma that is too many.");
        if (Split(item, ':') is { Count: > 1 } parts)
            return Range([.. parts.Select(part => part.Trim())]);
        return Node(item) is CaseTable table && table.Find("count") is not null
            ? Range([Part(table, "from"), Part(table, "to"), Part(table, "count")])
            : [Value(item)];

        static string Part(CaseTable range, string name) =>
            (range.Entries.Count == 3 ? range.Find(name) : null)?.Text()
                ?? throw Mistake("a range has from, to and count, and no more");
    }

    private static IEnumerable<SweepValue> Range(string[] parts)
    {
        if (parts.Length is < 3 or > 4
            || (parts.Length == 4 && !parts[3].Equals("log", StringComparison.OrdinalIgnoreCase)))
        {
            throw Mistake(
                $"{InputText.Quote(string.Join(':', parts))} is not a range",
                $"{Forms} Quote a text that holds a colon.");
        }
        double[] numbers =
            [.. parts[..3].Select(part => NumberIn(part) ?? throw Mistake($"{InputText.Quote(part)} is not a number"))];
        double from = numbers[0], to = numbers[1], count = numbers[2];
        bool logarithmic = parts.Length == 4;
        if (!double.IsInteger(count) || count < 2)
        {
            throw Mistake(
                $"a range's count must be a whole number from 2 up, not {parts[2]}",
                "Give the number of values, not the step.");
        }
        SweepPlan.CheckCount(count);
        if (logarithmic && Math.Sign(from) * Math.Sign(to) <= 0)
        {
            throw Mistake(
                "a logarithmic range cannot reach or cross zero", "List zero beside the range, as in 0,1e3:1e6:4:log.");
        }

        double Inner(double fraction)
        {
            if (logarithmic)
            {
                return Math.CopySign(
                    Math.Pow(10, double.Lerp(Math.Log10(Math.Abs(from)), Math.Log10(Math.Abs(to)), fraction)), from);
            }
            double value = double.Lerp(from, to, fraction);
            return Math.Abs(value) < 1e-14 * Math.Max(Math.Abs(from), Math.Abs(to)) ? 0 : value;
        }
        IEnumerable<string> inner =
            Enumerable.Range(1, (int)count - 2).Select(i => Formatted.Number(Inner(i / (count - 1)), RangeDigits));
        return inner.Prepend(parts[0]).Append(parts[1]).Select(Value);
    }

    private static SweepValue Value(string text)
    {
        CaseNode node = Node(text);
        string shown = node is CaseTable ? text : node.Content as string ?? TomlWriter.Value(node);
        if (NumberIn(shown) is not double number)
            return new(text, shown, shown, null);

        // A seed may have more digits than a double.
        string exact = node.Content is long ? shown : (number + 0).ToString(CultureInfo.InvariantCulture);
        return new(text, Formatted.WithPlainExponent(exact), exact, number);
    }

    /// <summary>Reads a value as a setting's.</summary>
    private static CaseNode Node(string text) => new CaseSource("", "", "").With($"value={text}").Tables().Entries[0];

    private static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double real)
            && double.IsFinite(real) ? real : null;

    /// <summary>Splits outside quotes and brackets.</summary>
    private static List<string> Split(string text, char separator)
    {
        List<string> parts = [];
        int start = 0, depth = 0;
        char? quote = null;
        for (int i = 0; i < text.Length && depth >= 0; i++)
        {
            char letter = text[i];
            if (quote == '"' && letter == '\\')
                i++;
            else if (letter is '"' or '\'')
                quote = quote is null ? letter : quote == letter ? null : quote;
            else if (quote is null)
                depth += letter is '(' or '[' or '{' ? 1 : letter is ')' or ']' or '}' ? -1 : 0;
            if (letter != separator || quote is not null || depth != 0)
                continue;
            parts.Add(text[start..i]);
            start = i + 1;
        }
        return depth == 0 && quote is null
            ? [.. parts, text[start..]]
            : throw Mistake(
                "its brackets or quotes do not pair up",
                "Close each, and quote the whole for the shell: 'KEY=[8,8],[16,16]'.");
    }

    private static BadInputException Mistake(string cause, string remedy = Forms) => new("--vary", cause, remedy);
}
