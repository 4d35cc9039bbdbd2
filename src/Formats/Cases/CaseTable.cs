using System.Diagnostics;

namespace Plume.Formats;

/// <summary>A table of a case. Known keys are held in lower case, and the user's names as they were typed.</summary>
/// <param name="Pattern">The table's entry in <see cref="CaseKeys"/>.</param>
internal sealed record CaseTable(string Name, string Key, string Place, string Pattern) : CaseNode(Name, Key, Place)
{
    private readonly OrderedDictionary<string, CaseNode> entries = [];

    public IReadOnlyList<CaseNode> Entries => entries.Values;

    public CaseNode? this[string name]
    {
        get
        {
            Debug.Assert(CaseKeys.Match(Pattern, name) is not null, "Every key that is read must be in CaseKeys.");
            return entries.GetValueOrDefault(name);
        }
    }

    /// <summary>The entry that a typed name refers to, if it is there.</summary>
    public CaseNode? Find(string typed) => entries.GetValueOrDefault(NameOf(typed));

    public CaseNode Require(string name, string example) => this[name]
        ?? throw new BadInputException(
            Place, $"{CaseKeys.Join(Key, name)} is missing", $"Add it to [{Key}], as in {name} = {example}.");

    /// <summary>The table of that name, or an empty one at this table's place.</summary>
    public CaseTable Section(string name) => this[name]?.Table() ?? NewTable(name, Place);

    /// <summary>Refuses any of the other keys beside this one.</summary>
    public void Exclude(string name, params ReadOnlySpan<string> others)
    {
        foreach (string other in others)
        {
            if (this[name] is CaseNode first && this[other] is CaseNode second)
                throw second.Error($"cannot be given together with {name} (at {first.Place})", "Remove one of them.");
        }
    }

    /// <summary>Refuses any of the dependent keys without this one.</summary>
    public void Need(string name, string example, params ReadOnlySpan<string> dependents)
    {
        foreach (string dependent in dependents)
        {
            if (this[name] is null && this[dependent] is CaseNode orphan)
            {
                throw orphan.Error(
                    $"needs {name}", $"Add it to [{Key}], as in {name} = {example}, or remove {dependent}.");
            }
        }
    }

    /// <summary>Adds an entry, or replaces the one of the same name.</summary>
    public T Put<T>(T node) where T : CaseNode
    {
        entries[node.Name] = node;
        return node;
    }

    public CaseTable NewTable(string typed, string place) =>
        new(NameOf(typed), CaseKeys.Join(Key, NameOf(typed)), place, CaseKeys.Join(
            Pattern, CaseKeys.Match(Pattern, typed) ?? "?"));

    public CaseValue NewValue(string typed, string place, object content) =>
        new(NameOf(typed), CaseKeys.Join(Key, NameOf(typed)), place) { Content = content };

    /// <summary>
    /// The place of a dotted key below this table, or of its nearest parent that is present. Names may hold dots.
    /// </summary>
    public string PlaceOf(string key)
    {
        CaseNode? nearest = Entries
            .Where(node => key.StartsWith(node.Key, StringComparison.OrdinalIgnoreCase)
                && key[node.Key.Length..] is "" or ['.' or '[', ..])
            .MaxBy(node => (node.Key.Length, key.StartsWith(node.Key, StringComparison.Ordinal)));
        return nearest is CaseTable table ? table.PlaceOf(key) : (nearest ?? this).Place;
    }

    private string NameOf(string typed) =>
        CaseKeys.Match(Pattern, typed) is string known and not CaseKeys.AnyName ? known : typed;
}
