using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>Up to four vectors of one column, in registers. In memory they lie a stride apart.</summary>
[method: MethodImpl(Simd.Inline)]
internal unsafe struct Column<V, T, R>(T* source, nint stride)
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
    where R : struct, ISize
{
    private V v0 = *(V*)source;
    private V v1 = R.Value > 1 ? *(V*)(source + stride) : default;
    private V v2 = R.Value > 2 ? *(V*)(source + 2 * stride) : default;
    private V v3 = R.Value > 3 ? *(V*)(source + 3 * stride) : default;

    [MethodImpl(Simd.Inline)]
    public void Add(in Column<V, T, R> column, V factor)
    {
        v0 = V.Fma(column.v0, factor, v0);
        if (R.Value > 1) v1 = V.Fma(column.v1, factor, v1);
        if (R.Value > 2) v2 = V.Fma(column.v2, factor, v2);
        if (R.Value > 3) v3 = V.Fma(column.v3, factor, v3);
    }

    /// <summary>Adds a vector to each, times a number of its own.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(T* factors, V vector)
    {
        v0 = V.Fma(vector, V.All(factors[0]), v0);
        if (R.Value > 1) v1 = V.Fma(vector, V.All(factors[1]), v1);
        if (R.Value > 2) v2 = V.Fma(vector, V.All(factors[2]), v2);
        if (R.Value > 3) v3 = V.Fma(vector, V.All(factors[3]), v3);
    }

    [MethodImpl(Simd.Inline)]
    public readonly void Store(T* target, nint stride)
    {
        *(V*)target = v0;
        if (R.Value > 1) *(V*)(target + stride) = v1;
        if (R.Value > 2) *(V*)(target + 2 * stride) = v2;
        if (R.Value > 3) *(V*)(target + 3 * stride) = v3;
    }
}
