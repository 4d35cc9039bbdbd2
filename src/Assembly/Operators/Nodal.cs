using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// A value for each of a cell's N nodes, in registers. The compiler unrolls no loop that long, so each is written out.
/// </summary>
internal unsafe struct Nodal<V, N>
    where V : unmanaged, ILanes<V, double>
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

    [MethodImpl(Simd.Inline)]
    public void Gather<A>(double* field, int* nodes)
        where A : struct, IAccess<V>
    {
        n0 = A.Load(field, nodes);
        n1 = A.Load(field, nodes + V.Count);
        n2 = A.Load(field, nodes + 2 * V.Count);
        if (N.Value > 3) n3 = A.Load(field, nodes + 3 * V.Count);
        if (N.Value > 4) n4 = A.Load(field, nodes + 4 * V.Count);
        if (N.Value > 5) n5 = A.Load(field, nodes + 5 * V.Count);
        if (N.Value <= 6) return;
        n6 = A.Load(field, nodes + 6 * V.Count);
        n7 = A.Load(field, nodes + 7 * V.Count);
        n8 = A.Load(field, nodes + 8 * V.Count);
        n9 = A.Load(field, nodes + 9 * V.Count);
    }

    [MethodImpl(Simd.Inline)]
    public readonly void ScatterAdd<A>(double* field, int* nodes)
        where A : struct, IAccess<V>
    {
        A.Add(field, nodes, n0);
        A.Add(field, nodes + V.Count, n1);
        A.Add(field, nodes + 2 * V.Count, n2);
        if (N.Value > 3) A.Add(field, nodes + 3 * V.Count, n3);
        if (N.Value > 4) A.Add(field, nodes + 4 * V.Count, n4);
        if (N.Value > 5) A.Add(field, nodes + 5 * V.Count, n5);
        if (N.Value <= 6) return;
        A.Add(field, nodes + 6 * V.Count, n6);
        A.Add(field, nodes + 7 * V.Count, n7);
        A.Add(field, nodes + 8 * V.Count, n8);
        A.Add(field, nodes + 9 * V.Count, n9);
    }

    /// <summary>Adds factor × a column of entries.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add<E>(double* column, V factor)
        where E : struct, IEntries<V>
    {
        E.Accumulate(ref n0, factor, column, 0);
        E.Accumulate(ref n1, factor, column, 1);
        E.Accumulate(ref n2, factor, column, 2);
        if (N.Value > 3) E.Accumulate(ref n3, factor, column, 3);
        if (N.Value > 4) E.Accumulate(ref n4, factor, column, 4);
        if (N.Value > 5) E.Accumulate(ref n5, factor, column, 5);
        if (N.Value <= 6) return;
        E.Accumulate(ref n6, factor, column, 6);
        E.Accumulate(ref n7, factor, column, 7);
        E.Accumulate(ref n8, factor, column, 8);
        E.Accumulate(ref n9, factor, column, 9);
    }

    [MethodImpl(Simd.Inline)]
    public readonly V Dot(double* row)
    {
        V sum = V.Fma(n2, V.All(row[2]), V.Fma(n1, V.All(row[1]), n0 * V.All(row[0])));
        if (N.Value > 3) sum = V.Fma(n3, V.All(row[3]), sum);
        if (N.Value > 4) sum = V.Fma(n4, V.All(row[4]), sum);
        if (N.Value > 5) sum = V.Fma(n5, V.All(row[5]), sum);
        if (N.Value > 6)
            sum += V.Fma(n9, V.All(row[9]), V.Fma(n8, V.All(row[8]), V.Fma(n7, V.All(row[7]), n6 * V.All(row[6]))));
        return sum;
    }

    /// <summary>
    /// Adds the product of a batch's matrix of M rows with these values, of which there are at most four.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public readonly void AddProductTo<M, A>(ref Nodal<V, M> sum, double* matrix)
        where M : struct, ISize
        where A : struct, IAccess<V>
    {
        sum.Add<A>(matrix, n0);
        sum.Add<A>(matrix + M.Value * V.Count, n1);
        sum.Add<A>(matrix + 2 * M.Value * V.Count, n2);
        if (N.Value > 3) sum.Add<A>(matrix + 3 * M.Value * V.Count, n3);
    }

    /// <summary>Adds the product of a matrix, stored by columns a stride apart, with some values.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddProduct<E>(double* matrix, nint stride, V* values, int count)
        where E : struct, IEntries<V>
    {
        for (V* end = values + count; values < end; values++, matrix += stride)
            Add<E>(matrix, *values);
    }
}
