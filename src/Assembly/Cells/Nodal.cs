using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// A value for each of a cell's N nodes, in registers. The compiler unrolls no loop that long, so each is written out.
/// </summary>
internal unsafe struct Nodal<V, N>
    where V : unmanaged, ILanes<V>
    where N : struct, ISize
{
    private V n0, n1, n2, n3, n4, n5, n6, n7, n8, n9;

    /// <summary>
    /// Assigning <c>default</c> would also clear the unused fields, which can keep the whole struct out of the
    /// registers.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void Zero(out Nodal<V, N> nodal)
    {
        Unsafe.SkipInit(out nodal);
        nodal.n0 = nodal.n1 = nodal.n2 = default;
        if (N.Value > 3) nodal.n3 = default;
        if (N.Value > 4) nodal.n4 = default;
        if (N.Value > 5) nodal.n5 = default;
        if (N.Value > 6) nodal.n6 = nodal.n7 = nodal.n8 = nodal.n9 = default;
    }

    [MethodImpl(Simd.Inline)]
    public void Load(V* source)
    {
        n0 = source[0];
        n1 = source[1];
        n2 = source[2];
        if (N.Value > 3) n3 = source[3];
        if (N.Value > 4) n4 = source[4];
        if (N.Value > 5) n5 = source[5];
        if (N.Value <= 6) return;
        n6 = source[6];
        n7 = source[7];
        n8 = source[8];
        n9 = source[9];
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

    /// <summary>Adds to the members' rows of one cell's nodes, which are so many numbers wide.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly void ScatterAdd(double* field, int* nodes, nint width)
    {
        *Row(field, nodes, 0, width) += n0;
        *Row(field, nodes, 1, width) += n1;
        *Row(field, nodes, 2, width) += n2;
        if (N.Value > 3) *Row(field, nodes, 3, width) += n3;
        if (N.Value > 4) *Row(field, nodes, 4, width) += n4;
        if (N.Value > 5) *Row(field, nodes, 5, width) += n5;
        if (N.Value <= 6) return;
        *Row(field, nodes, 6, width) += n6;
        *Row(field, nodes, 7, width) += n7;
        *Row(field, nodes, 8, width) += n8;
        *Row(field, nodes, 9, width) += n9;
    }

    /// <summary>Adds factor × a column of a table, whose entries lie a step apart.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(void* column, nint step, V factor)
    {
        V.Accumulate(ref n0, factor, column, 0);
        V.Accumulate(ref n1, factor, column, step);
        V.Accumulate(ref n2, factor, column, 2 * step);
        if (N.Value > 3) V.Accumulate(ref n3, factor, column, 3 * step);
        if (N.Value > 4) V.Accumulate(ref n4, factor, column, 4 * step);
        if (N.Value > 5) V.Accumulate(ref n5, factor, column, 5 * step);
        if (N.Value <= 6) return;
        V.Accumulate(ref n6, factor, column, 6 * step);
        V.Accumulate(ref n7, factor, column, 7 * step);
        V.Accumulate(ref n8, factor, column, 8 * step);
        V.Accumulate(ref n9, factor, column, 9 * step);
    }

    [MethodImpl(Simd.Inline)]
    public readonly V Dot(void* row)
    {
        V sum = V.Fma(n2, V.At(row, 2), V.Fma(n1, V.At(row, 1), n0 * V.At(row, 0)));
        if (N.Value > 3) sum = V.Fma(n3, V.At(row, 3), sum);
        if (N.Value > 4) sum = V.Fma(n4, V.At(row, 4), sum);
        if (N.Value > 5) sum = V.Fma(n5, V.At(row, 5), sum);
        if (N.Value > 6)
            sum += V.Fma(n9, V.At(row, 9), V.Fma(n8, V.At(row, 8), V.Fma(n7, V.At(row, 7), n6 * V.At(row, 6))));
        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private static V* Row(double* field, int* nodes, int local, nint width) =>
        (V*)(field + (nint)(uint)nodes[local * 2 * V.Count] * width);
}

/// <summary>Work that needs an element's number of nodes as a constant.</summary>
internal interface INodalKernel
{
    void Run<N>()
        where N : struct, ISize;

    [MethodImpl(Simd.Inline)]
    static void Run<TKernel, D>(int nodes, ref TKernel kernel)
        where TKernel : struct, INodalKernel, allows ref struct
        where D : struct, ISize
    {
        switch (nodes)
        {
            case 3 when D.Value == 2: kernel.Run<Size3>(); break;
            case 4: kernel.Run<Size4>(); break;
            case 5 when D.Value == 3: kernel.Run<Size5>(); break;
            case 6 when D.Value == 2: kernel.Run<Size6>(); break;
            case 10 when D.Value == 3: kernel.Run<Size10>(); break;
            default: throw new ArgumentOutOfRangeException(nameof(nodes));
        }
    }
}
