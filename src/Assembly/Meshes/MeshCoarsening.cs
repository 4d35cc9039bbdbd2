using System.Collections.Frozen;

namespace Plume.Assembly;

/// <summary>
/// A mesh of up to twice the spacing. Vertices merge, and the cells and faces that keep all their corners apart remain.
/// </summary>
internal sealed class MeshCoarsening
{
    /// <summary>An axis of a box with fewer cells is left as it is: halved, it is judged to resolve no flow.</summary>
    private const int MinCells = 6;

    /// <param name="features">The faces to preserve. Those with the same label may merge.</param>
    /// <param name="ratio">That of the spacings, above 1 and up to 2.</param>
    public MeshCoarsening(Mesh mesh, IReadOnlyList<(int[] Vertices, int Label)> features, double ratio)
    {
        double[] places = [.. mesh.Coordinates];
        int[] targets =
            mesh.IsBox ? DropLines(mesh, features, ratio, places) : new EdgeCollapse(mesh, features, ratio).Targets;
        int[] numbers = new int[targets.Length];
        List<double> coordinates = [];
        for (int vertex = 0; vertex < targets.Length; vertex++)
        {
            numbers[vertex] = coordinates.Count / mesh.Dimension;
            coordinates.AddRange(targets[vertex] == vertex
                ? places.AsSpan(vertex * mesh.Dimension, mesh.Dimension) : []);
        }
        VertexTargets = Array.ConvertAll(targets, target => numbers[target]);
        int[] cells = Remaining(mesh.Cells, mesh.Dimension + 1, out List<int> origins);
        CellOrigins = origins;
        Coarse = mesh with
        {
            Coordinates = [.. coordinates],
            Cells = cells,
            Bulges = FrozenDictionary<(int, int), double[]>.Empty,
            Boundaries = [.. mesh.Boundaries
                .Select(group =>
                    new MeshGroup(group.Name, group.Number, Remaining(group.Items, mesh.Dimension, out _)))],
            Regions = [],
            Twins = mesh.Twins?.Where((_, vertex) => targets[vertex] == vertex).Select(twin => VertexTargets[twin])
                .ToArray(),
        };
    }

    /// <summary>It has no regions, and no curves.</summary>
    public Mesh Coarse { get; }

    /// <summary>For each fine vertex, the coarse one that it became.</summary>
    public int[] VertexTargets { get; }

    /// <summary>For each coarse cell, the fine one that it grew from.</summary>
    public IReadOnlyList<int> CellOrigins { get; }

    /// <summary>
    /// Moves some mesh lines of a box onto the one before, and spreads the rest as evenly as they all were. A line in
    /// which a feature lies stays. The result is again a box.
    /// </summary>
    private static int[] DropLines(
        Mesh mesh, IReadOnlyList<(int[] Vertices, int Label)> features, double ratio, double[] places)
    {
        int[] targets = [.. Enumerable.Range(0, mesh.VertexCount)];
        double[][] all = Box.LinesOf(mesh);
        for (int axis = 0, stride = 1; axis < mesh.Dimension; stride *= all[axis++].Length)
        {
            int lines = all[axis].Length;
            int Line(int vertex) => vertex / stride % lines;
            bool[] stays =
                [.. Enumerable.Range(0, lines).Select(line => line == lines - 1 || lines <= MinCells)];
            foreach ((int[] vertices, _) in features)
                stays[Line(vertices[0])] |= Array.TrueForAll(vertices, vertex => Line(vertex) == Line(vertices[0]));
            double?[] kept = Spread(all[axis], stays, ratio);
            for (int vertex = 0; vertex < targets.Length; vertex++)
            {
                if (kept[Line(vertex)] is { } place)
                    places[vertex * mesh.Dimension + axis] = place;
                else
                    targets[vertex] -= stride;
            }
        }
        return targets;
    }

    /// <summary>Where each line goes. One that is dropped has no place.</summary>
    private static double?[] Spread(double[] lines, bool[] stays, double ratio)
    {
        double?[] kept = new double?[lines.Length];
        for (int from = 0, to; from < lines.Length - 1; from = to)
        {
            to = Array.IndexOf(stays, true, from + 1);
            int cells = to - from, count = (int)(cells / ratio + 0.5);
            for (int k = 0; k < count; k++)
            {
                (int whole, int part) = Math.DivRem(k * cells, count);
                kept[from + whole] = double.Lerp(lines[from + whole], lines[from + whole + 1], (double)part / count);
            }
        }
        kept[^1] = lines[^1];
        return kept;
    }

    private int[] Remaining(int[] simplices, int size, out List<int> origins)
    {
        List<int> remaining = [];
        origins = [];
        Span<int> moved = stackalloc int[size];
        for (int simplex = 0; simplex < simplices.Length / size; simplex++)
        {
            bool apart = true;
            for (int k = 0; k < size; k++)
                apart &= !moved[..k].Contains(moved[k] = VertexTargets[simplices[simplex * size + k]]);
            if (!apart)
                continue;
            remaining.AddRange(moved);
            origins.Add(simplex);
        }
        return [.. remaining];
    }
}
