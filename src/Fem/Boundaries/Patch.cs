namespace Plume.Fem;

/// <summary>A group of faces, and the conditions that the problem states for it.</summary>
/// <param name="Key">Its table in a case.</param>
internal sealed record Patch(string Name, string Key, Face[] Faces, ThermalCondition? Thermal, FlowCondition? Flow)
{
    /// <summary>Every group of the mesh that has a condition or lies on the outside.</summary>
    public static Patch[] Resolve(Problem problem, Domain domain)
    {
        MeshGroup[] named = Names.Boundaries(problem);
        List<Patch> patches = [];
        foreach (MeshGroup group in problem.Mesh.Boundaries)
        {
            Boundary? stated = problem.Boundaries.ElementAtOrDefault(Array.IndexOf(named, group));
            Face[] faces = domain.Faces(group);
            string name = Names.InResults(stated, group);
            if (stated is not null || faces.Any(face => domain.Across(face) < 0))
                patches.Add(new(name, $"boundary.{stated?.Name ?? name}", faces, stated?.Thermal, stated?.Flow));
        }
        RefuseOverlaps(patches.Where(patch => patch.Thermal is not null), "thermal");
        RefuseOverlaps(patches.Where(patch => patch.Flow is not null), "velocity");
        return [.. patches];
    }

    private static void RefuseOverlaps(IEnumerable<Patch> patches, string kind)
    {
        Dictionary<Face, Patch> owners = [];
        foreach (Patch patch in patches)
        {
            foreach (Face face in patch.Faces)
            {
                if (!owners.TryAdd(face, patch))
                {
                    throw new InputException(
                        patch.Key, $"shares faces with '{owners[face].Name}', and both have a {kind} condition",
                        "Give it to one of them.");
                }
            }
        }
    }
}
