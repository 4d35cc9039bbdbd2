namespace Plume.Assembly;

/// <summary>A nodal basis on a triangle or tetrahedron. The vertices come first.</summary>
internal sealed class Element
{
    private Element(int dimension, int degree, int[][] supports, Polynomial[] functions)
    {
        Dimension = dimension;
        Degree = degree;
        Supports = supports;
        Functions = functions;
        Derivatives = [.. Enumerable.Range(0, dimension)
            .Select(axis => Array.ConvertAll(functions, function => function.Derivative(axis)))];
        Nodes = Array.ConvertAll(supports,
            support => Vertices(dimension).Select(k => support.Contains(k) ? 1.0 / support.Length : 0).ToArray());
        FaceNodes = [.. Vertices(dimension)
            .Select(face => Enumerable.Range(0, Count).Where(node => !supports[node].Contains(face)).ToArray())];
    }

    public int Dimension { get; }

    public int Degree { get; }

    public int Count => Functions.Length;

    /// <summary>The vertices of the vertex, edge or cell at whose centre each node lies.</summary>
    public int[][] Supports { get; }

    /// <summary>The barycentric coordinates of each node.</summary>
    public double[][] Nodes { get; }

    /// <summary>The nodes on the face opposite each vertex.</summary>
    public int[][] FaceNodes { get; }

    public Polynomial[] Functions { get; }

    /// <summary>By reference axis, then node.</summary>
    public Polynomial[][] Derivatives { get; }

    public static Element Linear(int dimension) => new(
        dimension, 1, [.. Vertices(dimension).Select(k => new[] { k })],
        [.. Vertices(dimension).Select(k => new Polynomial((1, [k])))]);

    public static Element Quadratic(int dimension) => new(
        dimension,
        2,
        [.. Linear(dimension).Supports, .. Simplex.Edges(dimension)],
        [
            .. Vertices(dimension).Select(k => new Polynomial((2, [k, k]), (-1, [k]))),
            .. Simplex.Edges(dimension).Select(edge => new Polynomial((4, edge))),
        ]);

    /// <summary>Linear with a bubble, the MINI element's velocity.</summary>
    public static Element Bubble(int dimension)
    {
        int[] all = [.. Vertices(dimension)];
        double height = Math.Pow(all.Length, all.Length);
        return new(
            dimension,
            dimension + 1,
            [.. Linear(dimension).Supports, all],
            [.. all.Select(k => new Polynomial((1, [k]), (-height / all.Length, all))), new Polynomial((height, all))]);
    }

    private static IEnumerable<int> Vertices(int dimension) => Enumerable.Range(0, dimension + 1);
}
