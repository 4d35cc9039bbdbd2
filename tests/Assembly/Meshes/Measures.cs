using Plume.Assembly;
using Plume.Formats;

namespace Plume.Tests.Assembly;

/// <summary>Lengths, areas and volumes, by plain formulas.</summary>
internal static class Measures
{
    public static double Volume(Mesh mesh) => mesh.Cells.Chunk(mesh.Dimension + 1).Sum(cell => Of(mesh, cell));

    public static double Boundary(Mesh mesh, string name) =>
        mesh.Boundaries.Single(group => group.Name == name).Items.Chunk(mesh.Dimension).Sum(face => Of(mesh, face));

    public static double Region(Mesh mesh, string name) =>
        mesh.Regions.Single(group => group.Name == name).Items.Sum(cell => Of(mesh, mesh.Cell(cell).ToArray()));

    public static double Of(Mesh mesh, int[] simplex)
    {
        Point[] edges = [.. simplex.Skip(1).Select(vertex => At(mesh, vertex) - At(mesh, simplex[0]))];
        return edges.Length switch
        {
            1 => edges[0].Length,
            2 => edges[0].Cross(edges[1]).Length / 2,
            _ => Math.Abs(edges[0].Cross(edges[1]).Dot(edges[2])) / 6,
        };
    }

    public static Point At(Mesh mesh, int vertex) =>
        new(mesh.Vertex(vertex)[0], mesh.Vertex(vertex)[1], mesh.Dimension == 3 ? mesh.Vertex(vertex)[2] : 0);

    /// <summary>
    /// Once periodic sides are wrapped, every face must lie between two cells, or between one and a boundary group.
    /// </summary>
    public static void AssertClosed(Mesh mesh)
    {
        var faces = mesh.Cells.Chunk(mesh.Dimension + 1)
            .SelectMany(cell => cell.Select(opposite => cell.Where(vertex => vertex != opposite)))
            .Concat(mesh.Boundaries.SelectMany(group => group.Items.Chunk(mesh.Dimension)));
        var uses =
            faces.CountBy(face => string.Join(' ', face.Select(vertex => mesh.Twins?[vertex] ?? vertex).Order()));
        Assert.All(uses, face => Assert.Equal(2, face.Value));
    }
}
