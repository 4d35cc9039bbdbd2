namespace Plume.Formats;

/// <summary>Joins cells along their faces, which shows where they overlap and whether they hang together.</summary>
internal sealed class CellFaces(int dimension, int nodeCount, int cellCount)
{
    private const int Free = -1;

    private readonly int[][] corners = Simplex.Faces(dimension);
    private readonly SimplexIndex index = new(nodeCount, 2 * cellCount);

    /// <summary>The cell on each of the two sides of each face.</summary>
    private readonly List<int> sides = new(4 * cellCount);

    /// <summary>Of the cells. A quadrilateral becomes two.</summary>
    private readonly DisjointSets pieces = new(2 * cellCount);
    private int added;

    /// <summary>The number of parts that share no face with each other.</summary>
    public int Pieces { get; private set; }

    public bool Contains(ReadOnlySpan<int> face) => index.Find(face) >= 0;

    /// <summary>
    /// The earlier cell, if any, that lies where this one would: on the same side of the face opposite its first node.
    /// </summary>
    public int? Rival(ReadOnlySpan<int> nodes, bool isPositive) =>
        index.Find(nodes[1..]) is >= 0 and int face
            && sides[2 * face + Side(nodes, 0, isPositive)] is not Free and int cell ? cell : null;

    /// <summary>False if an earlier cell lies on the same side of one of its faces.</summary>
    /// <param name="isPositive">The cell's orientation.</param>
    public bool TryAdd(ReadOnlySpan<int> nodes, bool isPositive)
    {
        int cell = added++;
        Pieces++;
        for (int opposite = 0; opposite <= dimension; opposite++)
        {
            int face = index.Add(nodes, corners[opposite]);
            if (2 * face == sides.Count)
                sides.AddRange([Free, Free]);
            int side = 2 * face + Side(nodes, opposite, isPositive);
            if (sides[side] != Free)
                return false;
            sides[side] = cell;
            if (sides[side ^ 1] != Free && pieces.Union(sides[side ^ 1], cell))
                Pieces--;
        }
        return true;
    }

    /// <summary>
    /// 0 or 1. Each swap on the way to the opposite node first, and then the others in rising order, turns a cell over.
    /// </summary>
    private int Side(ReadOnlySpan<int> nodes, int opposite, bool isPositive)
    {
        int[] face = corners[opposite];
        int swaps = opposite + (isPositive ? 0 : 1);
        for (int i = 1; i < face.Length; i++)
        {
            for (int j = 0; j < i; j++)
                swaps += nodes[face[j]] > nodes[face[i]] ? 1 : 0;
        }
        return swaps % 2;
    }
}
