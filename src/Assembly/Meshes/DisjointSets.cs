namespace Plume.Assembly;

/// <summary>Union-find with path halving. Each item starts in a set of its own.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public int Find(int item)
    {
        while (parents[item] != item)
            item = parents[item] = parents[parents[item]];
        return item;
    }

    /// <summary>False if the two were in one set already.</summary>
    public bool Union(int item, int other)
    {
        int root = Find(item), otherRoot = Find(other);
        parents[root] = otherRoot;
        return root != otherRoot;
    }
}
