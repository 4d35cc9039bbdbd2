using System.Globalization;
using Plume.Assembly.Meshes;

namespace Plume.Simulation.Setup;

/// <summary>Matches the names in a problem with the groups of its mesh.</summary>
internal static class Names
{
    /// <summary>Each name's group: by the exact name, in any letter case, or by number.</summary>
    /// <param name="table">The case table that holds the names.</param>
    /// <param name="kind">What such a group is called.</param>
    public static MeshGroup[] Resolve(IReadOnlyList<string> names, IReadOnlyList<MeshGroup> groups, string table, string kind)
    {
        MeshGroup[] found = new MeshGroup[names.Count];
        for (int i = 0; i < found.Length; i++)
        {
            string name = names[i];
            found[i] = groups.FirstOrDefault(group => group.Name == name)
                ?? groups.FirstOrDefault(group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? groups.FirstOrDefault(group => IsNumberOf(name, group))
                ?? throw new InputException(
                    $"{table}.{name}",
                    $"the mesh has no {kind} of this name",
                    groups.Count > 0
                        ? Spelling.Suggest(name, groups.Select(group => group.Name))
                        : $"It names no {kind} at all: add physical groups to it.");
            int earlier = Array.IndexOf(found, found[i]);
            if (earlier < i)
                throw new InputException($"{table}.{name}", $"is the same {kind} as '{names[earlier]}'", "Merge the two tables.");
        }
        return found;
    }

    public static bool IsNumberOf(string name, MeshGroup group) => group.Number?.ToString(CultureInfo.InvariantCulture) == name;
}
