namespace Plume.Problems;

/// <summary>Matches the names in a problem with the groups of its mesh.</summary>
internal static class Names
{
    /// <summary>Each name's group: by the exact name, in any letter case, or by number.</summary>
    /// <param name="table">The case table that holds the names.</param>
    /// <param name="kind">What such a group is called.</param>
    public static MeshGroup[] Resolve(
        IReadOnlyList<string> names, IReadOnlyList<MeshGroup> groups, string table, string kind)
    {
        MeshGroup[] found = new MeshGroup[names.Count];
        for (int i = 0; i < found.Length; i++)
        {
            string name = names[i];
            found[i] = (Spelling.Matches(name, groups.Select(group => group.Name)) is [string only]
                    ? groups.First(group => group.Name == only)
                    : null)
                ?? groups.FirstOrDefault(group => IsNumberOf(name, group))
                ?? throw new InputException(
                    $"{table}.{name}",
                    $"the mesh has no {kind} of this name",
                    groups.Count > 0
                        ? Spelling.Suggest(name, groups.Select(group => group.Name))
                        : $"It names no {kind} at all: add physical groups to it.");
            int earlier = Array.IndexOf(found, found[i]);
            if (earlier < i)
            {
                throw new InputException(
                    $"{table}.{name}", $"is the same {kind} as '{names[earlier]}'", "Merge the two tables.");
            }
        }
        return found;
    }

    /// <summary>Whether a name may stand for a group.</summary>
    public static bool Fits(string name, MeshGroup group) =>
        name.Equals(group.Name, StringComparison.OrdinalIgnoreCase) || IsNumberOf(name, group);

    /// <summary>The group of each of a problem's boundaries.</summary>
    public static MeshGroup[] Boundaries(Problem problem) =>
        Resolve(
            [.. problem.Boundaries.Select(boundary => boundary.Name)], problem.Mesh.Boundaries, "boundary", "boundary");

    /// <summary>Results name a boundary as its mesh does, unless the problem gives its number.</summary>
    public static string InResults(Boundary? stated, MeshGroup group) =>
        stated is not null && IsNumberOf(stated.Name, group) ? stated.Name : group.Name;

    /// <summary>The conditions of the boundary that has this name in the results, in a few words.</summary>
    public static string Role(Problem problem, NamedFaces faces) =>
        (problem.Boundaries.Zip(Boundaries(problem))
            .FirstOrDefault(boundary => InResults(boundary.First, boundary.Second) == faces.Name).First
                ?? new(faces.Name))
            .Role(faces.IsInterface ? "interface" : problem.Exact is null ? "insulated" : "exact temperature");

    private static bool IsNumberOf(string name, MeshGroup group) =>
        group.Number?.ToString(CultureInfo.InvariantCulture) == name;
}
