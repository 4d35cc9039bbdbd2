namespace Plume.Assembly;

internal static class Periodicity
{
    /// <summary>
    /// Whether no two different edges join the same vertices after wrapping, which takes about three cells a period.
    /// </summary>
    public static bool IsResolved(Mesh mesh)
    {
        if (mesh.Twins is not { } twins)
            return true;
        bool[] onSide = new bool[twins.Length];
        foreach ((int vertex, int twin) in twins.Index().Where(pair => pair.Index != pair.Item))
            onSide[vertex] = onSide[twin] = true;
        Dictionary<(int, int), double[]> vectors = [];
        int[][] edges = Simplex.Edges(mesh.Dimension);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int[] edge in edges)
            {
                int from = mesh.Cell(cell)[edge[0]], to = mesh.Cell(cell)[edge[1]];
                if (!onSide[from] && !onSide[to])
                    continue;
                if (twins[from] > twins[to])
                    (from, to) = (to, from);
                double[] vector = [.. Enumerable.Range(0, mesh.Dimension)
                    .Select(axis => mesh.Vertex(to)[axis] - mesh.Vertex(from)[axis])];
                vectors.TryAdd((twins[from], twins[to]), vector);
                double apart = vectors[(twins[from], twins[to])].Zip(vector, (a, b) => Math.Abs(a - b)).Sum();
                if (twins[from] == twins[to] || apart > 0.01 * vector.Sum(Math.Abs))
                    return false;
            }
        }
        return true;
    }
}
