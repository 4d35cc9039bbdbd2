namespace Plume.Assembly;

/// <summary>Numbers edges or faces by their vertices, in any order.</summary>
internal sealed class SimplexIndex(int vertexCount, int capacity)
{
    // Each entry is chained to its lowest vertex. Links count from 1, so that 0 ends a chain.
    private readonly int[] heads = new int[vertexCount];
    private readonly List<(int Middle, int High, int Next)> entries = new(capacity);

    /// <summary>
    /// The number of the simplex that some of a cell's vertices span; a new one gets the next number.
    /// </summary>
    public int Add(ReadOnlySpan<int> cell, int[] corners)
    {
        (int low, int middle, int high) = Sort(cell[corners[0]], cell[corners[1]], cell[corners[^1]], corners.Length);
        int found = Find(low, middle, high);
        if (found >= 0)
            return found;
        entries.Add((middle, high, heads[low]));
        return (heads[low] = entries.Count) - 1;
    }

    /// <summary>The number of a simplex, or −1.</summary>
    public int Find(ReadOnlySpan<int> vertices)
    {
        (int low, int middle, int high) = Sort(vertices[0], vertices[1], vertices[^1], vertices.Length);
        return Find(low, middle, high);
    }

    private static (int Low, int Middle, int High) Sort(int a, int b, int c, int count)
    {
        int low = Math.Min(a, Math.Min(b, c)), high = Math.Max(a, Math.Max(b, c));
        return (low, count == 2 ? high : a ^ b ^ c ^ low ^ high, high);
    }

    private int Find(int low, int middle, int high)
    {
        int link = heads[low];
        while (link > 0 && (entries[link - 1].Middle != middle || entries[link - 1].High != high))
            link = entries[link - 1].Next;
        return link - 1;
    }
}
