using System.Text.Json;

namespace Plume.Problems;

/// <summary>Finds the name that was meant, or turns one that was not understood into advice.</summary>
internal static class Spelling
{
    private const int MaxListed = 20;

    /// <summary>Only so many letters are compared, because the distance costs the product of the lengths.</summary>
    private const int LongestCompared = 64;

    /// <summary>The name itself if it is valid; otherwise all that differ from it only in letter case.</summary>
    public static string[] Matches(string typed, IEnumerable<string> valid)
    {
        string[] alike = [.. valid.Where(name => name.Equals(typed, StringComparison.OrdinalIgnoreCase))];
        return alike.Contains(typed) ? [typed] : alike;
    }

    /// <summary>A sentence that offers the nearest valid name, and lists the others.</summary>
    public static string Suggest(string typed, IEnumerable<string> valid)
    {
        string wanted = Compared(typed);
        string[] names = [.. valid.Distinct().OrderBy(name => Distance(wanted, Compared(name)))];
        if (names.Length == 0)
            return "There is none to choose from.";
        return $"Did you mean '{names[0]}'?" + (names.Length > 1 ? $" The others are: {List(names[1..])}." : "");
    }

    /// <summary>The word that a case has for a choice: bdf2-linear for Bdf2Linear.</summary>
    public static string WordOf<T>(T choice) where T : struct, Enum =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static string WordOf<T>(T? choice, string otherwise) where T : struct, Enum =>
        choice is T given ? WordOf(given) : otherwise;

    /// <summary>As many of the names as fit a message.</summary>
    public static string List(string[] names) =>
        string.Join(", ", names.Take(MaxListed)) + (names.Length > MaxListed ? ", ..." : "");

    private static string Compared(string name) => name[..Math.Min(name.Length, LongestCompared)].ToUpperInvariant();

    /// <summary>Levenshtein's distance, in which two swapped neighbours count as one slip.</summary>
    private static int Distance(string a, string b)
    {
        int[] older = new int[b.Length + 1], above = new int[b.Length + 1];
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            (older, above, row) = (above, row, older);
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), 1 + Math.Min(above[j], row[j - 1]));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }
        }
        return row[^1];
    }
}
