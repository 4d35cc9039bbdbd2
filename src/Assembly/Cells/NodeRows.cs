using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// Moves the rows of some cells' nodes into vectors, and adds them back. Node numbers are as in
/// <see cref="Space.Indices"/>.
/// </summary>
[SkipLocalsInit]
internal static unsafe class NodeRows<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>One field, with a lane for each cell.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather(void* field, int* nodes, int count, V* nodal)
    {
        for (V* end = nodal + count; nodal < end; nodal++, nodes += Simd.Floats)
            *nodal = V.Gather(field, nodes, 1, 1);
    }

    [MethodImpl(Simd.Hot)]
    public static void ScatterAdd(void* field, int* nodes, int count, V* nodal)
    {
        for (V* end = nodal + count; nodal < end; nodal++, nodes += Simd.Floats)
            V.ScatterAdd(field, nodes, 1, 1, *nodal);
    }

    /// <summary>One field of one cell, with a lane for each member.</summary>
    /// <param name="ahead">From <see cref="Space.LookAhead"/>.</param>
    [MethodImpl(Simd.Inline)]
    public static void Gather(double* field, nint width, int* nodes, nint ahead, int count, V* nodal)
    {
        for (V* end = nodal + count; nodal < end; nodal++, nodes += Simd.Floats)
        {
            Simd.Prefetch(field + (uint)nodes[ahead] * width);
            *nodal = *(V*)(field + (uint)*nodes * width);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(double* field, nint width, int* nodes, nint ahead, int count, V* nodal)
    {
        for (V* end = nodal + count; nodal < end; nodal++, nodes += Simd.Floats)
        {
            Simd.Prefetch(field + (uint)nodes[ahead] * width);
            *(V*)(field + (uint)*nodes * width) += *nodal;
        }
    }

    /// <summary>A packed velocity, with a lane for each cell: one load for each node, and a transposition.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather<D>(byte* velocity, int* nodes, int count, V* nodal, nint stride)
        where D : struct, ISize
    {
        PrefetchNewRows<D>(velocity, nodes, count);
        for (V* end = nodal + count; nodal < end; nodal++, nodes += Simd.Floats)
        {
            if (D.Value == 2)
            {
                V low = V.Gather(velocity, nodes, 2, 2), high = V.Gather(velocity, nodes + V.Count / 2, 2, 2);
                nodal[0] = V.Unzip(low, high, 0);
                nodal[stride] = V.Unzip(low, high, 1);
            }
            else
            {
                Unzip(
                    Quarter(velocity, nodes, 0), Quarter(velocity, nodes, 1), Quarter(velocity, nodes, 2),
                    Quarter(velocity, nodes, 3), out V x, out V y, out V z);
                nodal[0] = x;
                nodal[stride] = y;
                nodal[2 * stride] = z;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void ScatterAdd<D>(byte* velocity, int* nodes, int count, V* nodal)
        where D : struct, ISize
    {
        PrefetchNewRows<D>(velocity, nodes, count);
        for (V* end = nodal + count; nodal < end; nodal++, nodes += Simd.Floats)
        {
            if (D.Value == 2)
            {
                V x = nodal[0], y = nodal[count];
                V.ScatterAdd(velocity, nodes, 2, 2, V.Zip(x, y, 0));
                V.ScatterAdd(velocity, nodes + V.Count / 2, 2, 2, V.Zip(x, y, 1));
            }
            else
            {
                Zip(nodal[0], nodal[count], nodal[2 * count], out V a, out V b, out V c, out V d);
                AddQuarter(velocity, nodes, 0, a);
                AddQuarter(velocity, nodes, 1, b);
                AddQuarter(velocity, nodes, 2, c);
                AddQuarter(velocity, nodes, 3, d);
            }
        }
    }

    /// <summary>From rows of four to their first three columns.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Unzip(V a, V b, V c, V d, out V x, out V y, out V z)
    {
        V evenLow = V.Unzip(a, b, 0), evenHigh = V.Unzip(c, d, 0);
        x = V.Unzip(evenLow, evenHigh, 0);
        y = V.Unzip(V.Unzip(a, b, 1), V.Unzip(c, d, 1), 0);
        z = V.Unzip(evenLow, evenHigh, 1);
    }

    /// <summary>From three columns to rows of four, which end in zero.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Zip(V x, V y, V z, out V a, out V b, out V c, out V d)
    {
        V evenLow = V.Zip(x, z, 0), evenHigh = V.Zip(x, z, 1);
        V oddLow = V.Zip(y, default, 0), oddHigh = V.Zip(y, default, 1);
        a = V.Zip(evenLow, oddLow, 0);
        b = V.Zip(evenLow, oddLow, 1);
        c = V.Zip(evenHigh, oddHigh, 0);
        d = V.Zip(evenHigh, oddHigh, 1);
    }

    /// <summary>
    /// Nodes are numbered as the cells meet them, about two for each, so a cell's last is among the newest.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void PrefetchNewRows<D>(byte* velocity, int* nodes, int count)
        where D : struct, ISize
    {
        nint row = (D.Value == 2 ? 2 : 4) * V.Size;
        Simd.PrefetchRun(velocity + (nodes[(count - 1) * Simd.Floats] + 8 * V.Count) * row, 2 * V.Count * row);
    }

    /// <summary>One of the four vectors that the lanes' rows of four fill. Two lanes hold only half a row.</summary>
    [MethodImpl(Simd.Inline)]
    private static V Quarter(byte* velocity, int* nodes, int quarter) => sizeof(V) == 2 * V.Size
        ? V.Gather(velocity + quarter % 2 * sizeof(V), nodes + quarter / 2, 2, 4)
        : V.Gather(velocity, nodes + quarter * V.Count / 4, 4, 4);

    [MethodImpl(Simd.Inline)]
    private static void AddQuarter(byte* velocity, int* nodes, int quarter, V values)
    {
        if (sizeof(V) == 2 * V.Size)
            V.ScatterAdd(velocity + quarter % 2 * sizeof(V), nodes + quarter / 2, 2, 4, values);
        else
            V.ScatterAdd(velocity, nodes + quarter * V.Count / 4, 4, 4, values);
    }
}
