namespace Plume.Assembly;

/// <summary>The nodal weights of the mean of a field over part of its space.</summary>
internal static class Weights
{
    public static (int Node, double Weight)[] OfMaterial(Space space, int material) =>
        OfSlots(space, slot => space.Domain.SlotMaterials[slot] == material);

    public static (int Node, double Weight)[] OfSlots(Space space, Func<int, bool> chosen)
    {
        double[] integrals = new double[space.Count];
        space.AddIntegrals(integrals, slot => chosen(slot) ? 1 : 0);
        bool[] inside = new bool[space.Count];
        for (int slot = 0; slot < space.Slots; slot++)
        {
            for (int k = 0; k < space.Element.Count && chosen(slot); k++)
                inside[space.Node(slot, k)] = true;
        }
        return Normalized(integrals.Index().Where(entry => inside[entry.Index]));
    }

    public static (int Node, double Weight)[] OfFaces(FaceQuadrature faces)
    {
        Dictionary<int, double> integrals = [];
        for (int point = 0; point < faces.Count; point++)
        {
            ReadOnlySpan<int> nodes = faces.Nodes(point / faces.PointsPerFace);
            for (int k = 0; k < nodes.Length; k++)
            {
                integrals[nodes[k]] =
                    integrals.GetValueOrDefault(nodes[k]) + faces.Weights[point] * faces.Functions(point)[k];
            }
        }
        return Normalized(integrals.Select(entry => (entry.Key, entry.Value)));
    }

    public static double Mean((int Node, double Weight)[] weights, Block field, int lane)
    {
        Span<double> values = field.Span;
        double mean = 0;
        foreach ((int node, double weight) in weights)
            mean += weight * values[node * field.Width + lane];
        return mean;
    }

    private static (int, double)[] Normalized(IEnumerable<(int Node, double Integral)> entries)
    {
        (int Node, double Integral)[] all = [.. entries];
        double total = all.Sum(entry => entry.Integral);
        return Array.ConvertAll(all, entry => (entry.Node, entry.Integral / total));
    }
}
