namespace Plume.Simulation;

/// <summary>Turns a name that was not understood into advice.</summary>
internal static class Spelling
{
    private const int MostListed = 20;

    /// <summary>A sentence that offers the nearest valid name, and lists the others.</summary>
    public static string Suggest(string typed, IEnumerable<string> valid)
    {
        string[] names = [.. valid.Distinct().OrderBy(name => Distance(typed.ToUpperInvariant(), name.ToUpperInvariant()))];
        if (names.Length == 0)
            return "There is none to choose from.";
        string others = string.Join(", ", names.Skip(1).Take(MostListed)) + (names.Length > MostListed + 1 ? ", ..." : "");
        return $"Did you mean '{names[0]}'?" + (names.Length > 1 ? $" The others are: {others}." : "");
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(diagonal + (letter == b[j - 1] ? 0 : 1), 1 + Math.Min(row[j], row[j - 1])));
        }
        return row[^1];
    }
}
