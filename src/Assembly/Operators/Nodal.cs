using System.Runtime.CompilerServices;
using Plume.Kernels;

namespace Plume.Assembly.Operators;

/// <summary>How the entries of a small matrix fill the lanes.</summary>
internal unsafe interface IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    static abstract V At(double* entries, int index);
}

/// <summary>Plain numbers, the same in every lane.</summary>
internal readonly unsafe struct Table<V> : IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    [MethodImpl(Simd.Inline)]
    public static V At(double* entries, int index) => V.All(entries[index]);
}

/// <summary>A vector for each entry.</summary>
internal readonly unsafe struct PerLane<V> : IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    [MethodImpl(Simd.Inline)]
    public static V At(double* entries, int index) => ((V*)entries)[index];
}

/// <summary>One lane of each vector: the entries of one cell in a batch, which its members share.</summary>
internal readonly unsafe struct OneLane<V> : IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    [MethodImpl(Simd.Inline)]
    public static V At(double* entries, int index) => V.All(entries[index * V.Count]);
}

/// <summary>A value for each of a cell's N nodes, in registers.</summary>
[method: MethodImpl(Simd.Inline)]
internal unsafe struct Nodal<V, N>(V* source)
    where V : unmanaged, ILanes<V, double>
    where N : struct, ISize
{
    private V n0 = source[0], n1 = source[1], n2 = source[2];
    private V n3 = N.Value > 3 ? source[3] : default, n4 = N.Value > 4 ? source[4] : default, n5 = N.Value > 5 ? source[5] : default;
    private V n6 = N.Value > 6 ? source[6] : default, n7 = N.Value > 6 ? source[7] : default;
    private V n8 = N.Value > 6 ? source[8] : default, n9 = N.Value > 6 ? source[9] : default;

    [MethodImpl(Simd.Inline)]
    public readonly V Dot<E>(double* row)
        where E : struct, IEntries<V>
    {
        V sum = V.Fma(n2, E.At(row, 2), V.Fma(n1, E.At(row, 1), n0 * E.At(row, 0)));
        if (N.Value > 3) sum = V.Fma(n3, E.At(row, 3), sum);
        if (N.Value > 4) sum = V.Fma(n4, E.At(row, 4), sum);
        if (N.Value > 5) sum = V.Fma(n5, E.At(row, 5), sum);
        if (N.Value > 6) sum += V.Fma(n9, E.At(row, 9), V.Fma(n8, E.At(row, 8), V.Fma(n7, E.At(row, 7), n6 * E.At(row, 6))));
        return sum;
    }

    [MethodImpl(Simd.Inline)]
    public void Add<E>(double* row, V factor)
        where E : struct, IEntries<V>
    {
        n0 = V.Fma(factor, E.At(row, 0), n0);
        n1 = V.Fma(factor, E.At(row, 1), n1);
        n2 = V.Fma(factor, E.At(row, 2), n2);
        if (N.Value > 3) n3 = V.Fma(factor, E.At(row, 3), n3);
        if (N.Value > 4) n4 = V.Fma(factor, E.At(row, 4), n4);
        if (N.Value > 5) n5 = V.Fma(factor, E.At(row, 5), n5);
        if (N.Value <= 6) return;
        n6 = V.Fma(factor, E.At(row, 6), n6);
        n7 = V.Fma(factor, E.At(row, 7), n7);
        n8 = V.Fma(factor, E.At(row, 8), n8);
        n9 = V.Fma(factor, E.At(row, 9), n9);
    }

    /// <summary>Adds the product of a matrix, stored by columns a stride apart, with some values.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddProduct<E>(double* matrix, nint stride, V* values, int count)
        where E : struct, IEntries<V>
    {
        for (V* end = values + count; values < end; values++, matrix += stride)
            Add<E>(matrix, *values);
    }

    [MethodImpl(Simd.Inline)]
    public readonly void Store(V* target)
    {
        target[0] = n0;
        target[1] = n1;
        target[2] = n2;
        if (N.Value > 3) target[3] = n3;
        if (N.Value > 4) target[4] = n4;
        if (N.Value > 5) target[5] = n5;
        if (N.Value <= 6) return;
        target[6] = n6;
        target[7] = n7;
        target[8] = n8;
        target[9] = n9;
    }
}
