namespace Plume.Assembly;

/// <summary>Sorts cells along Morton's curve, so that cells that are close in space are close in memory.</summary>
internal static class CellOrder
{
    /// <summary>Three axes fit in a 64-bit key, and tell apart a million positions each.</summary>
    private const int BitsPerAxis = 20;

    public static int[] Sort(Mesh mesh)
    {
        int d = mesh.Dimension;
        (double[] low, double[] high) = Bounds(mesh);
        double scale = ((1 << BitsPerAxis) - 1) / low.Zip(high, (from, to) => to - from).Max();
        long[] keys = new long[mesh.CellCount];
        for (int cell = 0; cell < keys.Length; cell++)
        {
            for (int axis = 0; axis < d; axis++)
                keys[cell] |= SpreadBits((long)((Centre(mesh, cell, axis) - low[axis]) * scale)) << axis;
        }
        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        return order;
    }

    public static double Centre(Mesh mesh, int cell, int axis)
    {
        double sum = 0;
        foreach (int vertex in mesh.Cell(cell))
            sum += mesh.Coordinates[vertex * mesh.Dimension + axis];
        return sum / (mesh.Dimension + 1);
    }

    public static (double[] Low, double[] High) Bounds(Mesh mesh)
    {
        double[] low = mesh.Vertex(0).ToArray(), high = mesh.Vertex(0).ToArray();
        for (int vertex = 1; vertex < mesh.VertexCount; vertex++)
        {
            ReadOnlySpan<double> point = mesh.Vertex(vertex);
            for (int axis = 0; axis < point.Length; axis++)
            {
                low[axis] = Math.Min(low[axis], point[axis]);
                high[axis] = Math.Max(high[axis], point[axis]);
            }
        }
        return (low, high);
    }

    /// <summary>Moves bit k to place 3k.</summary>
    private static long SpreadBits(long bits)
    {
        bits = (bits | bits << 32) & 0x1F00000000FFFF;
        bits = (bits | bits << 16) & 0x1F0000FF0000FF;
        bits = (bits | bits << 8) & 0x100F00F00F00F00F;
        bits = (bits | bits << 4) & 0x10C30C30C30C30C3;
        return (bits | bits << 2) & 0x1249249249249249;
    }
}
