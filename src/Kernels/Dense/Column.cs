using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>Up to four vectors of one column, in registers. In memory they lie a stride apart.</summary>
internal unsafe struct Column<V, T, R>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
    where R : struct, ISize
{
    private V v0, v1, v2, v3;

    /// <summary>A constructor would build the column on the stack, and then copy it.</summary>
    [MethodImpl(Simd.Inline)]
    public void Load(T* source, nint stride)
    {
        v0 = *(V*)source;
        if (R.Value > 1) v1 = *(V*)(source + stride);
        if (R.Value > 2) v2 = *(V*)(source + 2 * stride);
        if (R.Value > 3) v3 = *(V*)(source + 3 * stride);
    }

    /// <summary>From neighbouring vectors of halves.</summary>
    [MethodImpl(Simd.Inline)]
    public void Load(short* source, V scale)
    {
        v0 = scale * V.FromHalves(source);
        if (R.Value > 1) v1 = scale * V.FromHalves(source + V.Count);
        if (R.Value > 2) v2 = scale * V.FromHalves(source + 2 * V.Count);
        if (R.Value > 3) v3 = scale * V.FromHalves(source + 3 * V.Count);
    }

    [MethodImpl(Simd.Inline)]
    public void Add(in Column<V, T, R> column, V factor)
    {
        V.Accumulate(ref v0, column.v0, factor);
        if (R.Value > 1) V.Accumulate(ref v1, column.v1, factor);
        if (R.Value > 2) V.Accumulate(ref v2, column.v2, factor);
        if (R.Value > 3) V.Accumulate(ref v3, column.v3, factor);
    }

    /// <summary>Adds a vector to each, times a number of its own.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(T* factors, V vector)
    {
        V.Accumulate(ref v0, vector, factors, 0);
        if (R.Value > 1) V.Accumulate(ref v1, vector, factors, 1);
        if (R.Value > 2) V.Accumulate(ref v2, vector, factors, 2);
        if (R.Value > 3) V.Accumulate(ref v3, vector, factors, 3);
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
