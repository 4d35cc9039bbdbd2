using System.Numerics;
using Plume.Assembly;
using Plume.Problems;
using Plume.Report;
using Plume.Tests.Formats;

namespace Plume.Tests.Report;

/// <summary>Meshes and rasters of known functions.</summary>
internal static class Shapes
{
    public const string Seed = "0N0XIzNsQ0O2";

    private static readonly (int, int)[] Edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)];

    /// <param name="material">By a cell's middle; a negative one makes a hole.</param>
    public static FieldSnapshot Snapshot(Box box, Func<double[], int>? material = null)
    {
        Mesh mesh = box.Build();
        int d = mesh.Dimension;
        List<double[]> points = [];
        Dictionary<(int, int), int> numbers = [];
        List<int> cells = [], materials = [];
        double[] Mean(params int[] vertices) =>
            [.. Enumerable.Range(0, 3).Select(
                axis => axis < d ? vertices.Average(vertex => mesh.Vertex(vertex)[axis]) : 0)];
        int Point(int a, int b)
        {
            if (numbers.TryAdd((Math.Min(a, b), Math.Max(a, b)), points.Count))
                points.Add(Mean(a, b));
            return numbers[(Math.Min(a, b), Math.Max(a, b))];
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            int[] vertices = mesh.Cell(cell).ToArray();
            if (Simplex.Invert(mesh, cell, new double[9]) < 0)
                (vertices[1], vertices[2]) = (vertices[2], vertices[1]);
            int own = material?.Invoke(Mean(vertices)) ?? 0;
            if (own < 0)
                continue;
            materials.Add(own);
            cells.AddRange(vertices.Select(vertex => Point(vertex, vertex)));
            cells.AddRange(Edges[..(3 * d - 3)].Select(edge => Point(vertices[edge.Item1], vertices[edge.Item2])));
        }
        return new(d, 0, [.. points.SelectMany(point => point)], [.. cells], [.. materials], []);
    }

    public static PointField Field(FieldSnapshot mesh, string name, Func<double[], double> function) =>
        new(SampleResults.Named(name), 1, [.. mesh.Points.Chunk(3).Select(function)]);

    /// <summary>100 by 80 pixels, in squares that are not square.</summary>
    public static Raster Raster(Func<Vector2, float> function)
    {
        Raster raster = new(new float[125 * 160], 125, new(0.8f, 0.5f));
        for (int i = 0; i < raster.Values.Length; i++)
            raster.Values[i] = function(new(0.8f * (i % 125 + 0.5f), 0.5f * (i / 125 + 0.5f)));
        return raster;
    }

    /// <summary>Positive for a loop that looks anticlockwise, with y down.</summary>
    public static double Area(Vector2[] loop) =>
        loop.Zip(loop[1..], (a, b) => (double)b.X * a.Y - (double)a.X * b.Y).Sum() / 2;

    /// <summary>Positive if the triangles are anticlockwise.</summary>
    public static double[] Areas(Section section) => [.. section.Triangles.Chunk(6).Select(nodes =>
        ((section.X[nodes[1]] - section.X[nodes[0]]) * (section.Y[nodes[2]] - section.Y[nodes[0]])
        - (section.X[nodes[2]] - section.X[nodes[0]]) * (section.Y[nodes[1]] - section.Y[nodes[0]])) / 2)];
}
