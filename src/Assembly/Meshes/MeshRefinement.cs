namespace Plume.Assembly;

/// <summary>
/// Halves every edge: a triangle becomes four and a tetrahedron eight. New vertices are not moved onto curved walls.
/// </summary>
internal sealed class MeshRefinement
{
    /// <summary>
    /// By dimension, the children's corners: each lies halfway between the parent's corners named by its two digits.
    /// </summary>
    private static readonly int[][] Children =
    [
        [00],
        [00, 01, /**/ 01, 11],
        [00, 01, 02, /**/ 01, 11, 12, /**/ 02, 12, 22, /**/ 01, 12, 02],
        [
            00, 01, 02, 03, /**/ 01, 11, 12, 13, /**/ 02, 12, 22, 23, /**/ 03, 13, 23, 33,
            01, 02, 03, 13, /**/ 01, 02, 12, 13, /**/ 02, 03, 13, 23, /**/ 02, 12, 13, 23,
        ],
    ];

    private readonly Mesh coarse;
    private readonly List<double> coordinates;
    private readonly List<int>? twins;
    private readonly Dictionary<(int, int), int> midpoints = [];
    private readonly Dictionary<(int, int), int> wrappedMidpoints = [];

    private MeshRefinement(Mesh mesh)
    {
        coarse = mesh;
        coordinates = [.. mesh.Coordinates];
        twins = mesh.Twins?.ToList();
    }

    /// <summary>The old vertices keep their numbers, and the children of a cell are consecutive.</summary>
    public static Mesh Refine(Mesh mesh)
    {
        MeshRefinement refinement = new(mesh);
        int children = 1 << mesh.Dimension;
        int[] cells = refinement.Split(mesh.Cells, mesh.Dimension);
        return mesh with
        {
            Cells = cells,
            Boundaries = [.. mesh.Boundaries.Select(group => group with
            {
                Items = refinement.Split(group.Items, mesh.Dimension - 1),
                Reversed =
                    group.Reversed.SelectMany(face => Enumerable.Range(face * children / 2, children / 2)).ToHashSet(),
            })],
            Regions = [.. mesh.Regions.Select(group => group with { Items = [.. group.Items.SelectMany(ChildrenOf)] })],
            Coordinates = [.. refinement.coordinates],
            Twins = refinement.twins?.ToArray(),
            Refinements = mesh.Refinements + 1,
        };

        IEnumerable<int> ChildrenOf(int cell) => Enumerable.Range(cell * children, children);
    }

    private static (int, int) Edge(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private int[] Split(int[] simplices, int dimension)
    {
        int[] fine = new int[checked(simplices.Length * (1 << dimension))];
        Span<int> corners = stackalloc int[dimension + 1];
        for (int start = 0, next = 0; start < simplices.Length; start += corners.Length)
        {
            simplices.AsSpan(start, corners.Length).CopyTo(corners);
            if (dimension == 3)
                TurnToShortestDiagonal(corners);
            foreach (int pair in Children[dimension])
                fine[next++] = Midpoint(corners[pair / 10], corners[pair % 10]);
        }
        return fine;
    }

    /// <summary>
    /// The inner octahedron is cut from 02 to 13. Making that its shortest diagonal keeps the cells from flattening.
    /// </summary>
    private void TurnToShortestDiagonal(Span<int> corners)
    {
        foreach (int other in (ReadOnlySpan<int>)[1, 3])
        {
            double before = SquaredDiagonal(corners);
            (corners[2], corners[other]) = (corners[other], corners[2]);
            if (SquaredDiagonal(corners) >= before)
                (corners[2], corners[other]) = (corners[other], corners[2]);
        }
    }

    private double SquaredDiagonal(ReadOnlySpan<int> corners)
    {
        double sum = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            double difference = 0;
            for (int corner = 0; corner < 4; corner++)
                difference = coarse.Vertex(corners[corner])[axis] - difference;
            sum += difference * difference;
        }
        return sum;
    }

    private int Midpoint(int a, int b)
    {
        if (a == b)
            return a;
        if (midpoints.TryGetValue(Edge(a, b), out int vertex))
            return vertex;
        vertex = midpoints[Edge(a, b)] = coordinates.Count / coarse.Dimension;
        for (int axis = 0; axis < coarse.Dimension; axis++)
            coordinates.Add((coarse.Vertex(a)[axis] + coarse.Vertex(b)[axis]) / 2);
        if (twins is not null)
        {
            (int, int) wrapped = Edge(twins[a], twins[b]);
            twins.Add(wrappedMidpoints.TryAdd(wrapped, vertex) ? vertex : wrappedMidpoints[wrapped]);
        }
        return vertex;
    }
}
