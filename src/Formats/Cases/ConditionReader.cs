namespace Plume.Formats;

/// <summary>Reads the conditions of a [boundary.NAME] table by the keys that each kind declares.</summary>
internal static class ConditionReader
{
    public static IEnumerable<string> Keys =>
        BoundaryCondition.Kinds.SelectMany(kind => kind.Keys).Select(key => key.Name).Distinct();

    /// <summary>The one condition of an equation that the table gives, if any.</summary>
    public static T? Read<T>(CaseTable table, Func<CaseNode, Expression> field, int dimension, bool hasExact)
        where T : BoundaryCondition
    {
        T[] kinds =
            [.. BoundaryCondition.Kinds.OfType<T>().Where(kind => kind.Keys.Any(key => table[key.Name] is not null))];
        if (kinds.Length == 0)
            return null;
        string[] own = Array.ConvertAll(kinds[0].Keys, key => key.Name);
        foreach (string name in own)
            table.Exclude(name, [.. kinds.SelectMany(kind => kind.Keys).Select(key => key.Name).Except(own)]);
        foreach (ConditionKey key in kinds[0].Keys)
            table.Need(key.Name, key.Example, own);

        // The kinds that are left share a key, which holds the word of one of them or the data of another.
        CaseNode node = table[own[0]]!;
        T[] worded = Array.FindAll(kinds, kind => kind.Keys[0].Word is not null);
        T? plain = kinds.Except(worded).FirstOrDefault();
        string[] words = Array.ConvertAll(worded, kind => kind.Keys[0].Word!);
        if (plain is null || words.Any(node.Is)
            || (node.Content is string && plain.Keys[0].IsVector && words.Length > 0))
        {
            T chosen = worded[node.Choice(words)];
            return chosen.NeedsExactSolution && !hasExact
                ? throw node.Error(
                    $"= \"{chosen.Keys[0].Word}\" needs an exact solution",
                    "Add an [exact] table, or give the flux itself.")
                : chosen;
        }
        IEnumerable<Datum> Data(ConditionKey key) =>
            (key.IsVector ? table[key.Name]!.PerAxis(dimension) : [table[key.Name]!])
                .Select(item =>
                    new Datum($"{table.Key}.{key.Name}", field(item), key.Unit, IsInput: !key.IsVector, key.Bound));
        return plain with { Data = [.. plain.Keys.SelectMany(Data)] };
    }
}
