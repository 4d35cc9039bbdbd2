using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>A matrix in memory, by the distances between neighbours in a column and in a row.</summary>
internal readonly unsafe struct Strided<T>(T* start, nint down, nint across)
    where T : unmanaged
{
    public readonly T* Start = start;
    public readonly nint Down = down;
    public readonly nint Across = across;
}

/// <summary>The dense product that does the arithmetic of both the factorisation and its solves.</summary>
internal static unsafe class Tiles<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    public const int Columns = 6;

    /// <summary>As many vectors of rows as leave registers for <see cref="Columns"/> columns of sums.</summary>
    public static int RowVectors => Simd.Registers == 32 ? 4 : 2;

    /// <summary>
    /// C += A B, with A and C stored by columns. Whole vectors of rows are read and written, so C must have room for them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyAdd(int rows, int columns, int depth, T* a, nint aStride, Strided<T> b, T* c, nint cStride)
    {
        int vectors = (rows + V.Count - 1) / V.Count;
        for (int column = 0; column < columns; column += Columns)
        {
            Strided<T> strip = new(b.Start + column * b.Across, b.Down, b.Across);
            T* target = c + column * cStride;
            switch (columns - column)
            {
                case 1: Strip<Size1>(vectors, depth, a, aStride, strip, target, cStride); break;
                case 2: Strip<Size2>(vectors, depth, a, aStride, strip, target, cStride); break;
                case 3: Strip<Size3>(vectors, depth, a, aStride, strip, target, cStride); break;
                case 4: Strip<Size4>(vectors, depth, a, aStride, strip, target, cStride); break;
                case 5: Strip<Size5>(vectors, depth, a, aStride, strip, target, cStride); break;
                default: Strip<Size6>(vectors, depth, a, aStride, strip, target, cStride); break;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Strip<C>(int vectors, int depth, T* a, nint aStride, in Strided<T> b, T* c, nint cStride)
        where C : struct, ISize
    {
        int most = C.Value == 1 ? 4 : RowVectors;
        for (; vectors > 0; vectors -= most, a += most * V.Count, c += most * V.Count)
        {
            switch (Math.Min(vectors, most))
            {
                case 1: Tile<Size1, C>(depth, a, aStride, b, c, cStride); break;
                case 2: Tile<Size2, C>(depth, a, aStride, b, c, cStride); break;
                case 3: Tile<Size3, C>(depth, a, aStride, b, c, cStride); break;
                default: Tile<Size4, C>(depth, a, aStride, b, c, cStride); break;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Tile<R, C>(int depth, T* a, nint aStride, in Strided<T> b, T* c, nint cStride)
        where R : struct, ISize
        where C : struct, ISize
    {
        Column<R> c0 = new(c);
        Column<R> c1 = C.Value > 1 ? new(c + cStride) : default;
        Column<R> c2 = C.Value > 2 ? new(c + 2 * cStride) : default;
        Column<R> c3 = C.Value > 3 ? new(c + 3 * cStride) : default;
        Column<R> c4 = C.Value > 4 ? new(c + 4 * cStride) : default;
        Column<R> c5 = C.Value > 5 ? new(c + 5 * cStride) : default;
        nint down = b.Down, across = b.Across, twice = 2 * across;
        T* near = b.Start, far = near + 3 * across;
        for (; depth > 0; depth--, a += aStride, near += down, far += down)
        {
            Column<R> left = new(a);
            c0.Add(left, V.All(near[0]));
            if (C.Value > 1) c1.Add(left, V.All(near[across]));
            if (C.Value > 2) c2.Add(left, V.All(near[twice]));
            if (C.Value > 3) c3.Add(left, V.All(far[0]));
            if (C.Value > 4) c4.Add(left, V.All(far[across]));
            if (C.Value > 5) c5.Add(left, V.All(far[twice]));
        }
        c0.Store(c);
        if (C.Value > 1) c1.Store(c + cStride);
        if (C.Value > 2) c2.Store(c + 2 * cStride);
        if (C.Value > 3) c3.Store(c + 3 * cStride);
        if (C.Value > 4) c4.Store(c + 4 * cStride);
        if (C.Value > 5) c5.Store(c + 5 * cStride);
    }

    /// <summary>Up to four vectors of one column, in registers.</summary>
    [method: MethodImpl(Simd.Inline)]
    private struct Column<R>(T* source)
        where R : struct, ISize
    {
        private V v0 = ((V*)source)[0];
        private V v1 = R.Value > 1 ? ((V*)source)[1] : default;
        private V v2 = R.Value > 2 ? ((V*)source)[2] : default;
        private V v3 = R.Value > 3 ? ((V*)source)[3] : default;

        [MethodImpl(Simd.Inline)]
        public void Add(in Column<R> column, V factor)
        {
            v0 = V.Fma(column.v0, factor, v0);
            if (R.Value > 1) v1 = V.Fma(column.v1, factor, v1);
            if (R.Value > 2) v2 = V.Fma(column.v2, factor, v2);
            if (R.Value > 3) v3 = V.Fma(column.v3, factor, v3);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(T* target)
        {
            ((V*)target)[0] = v0;
            if (R.Value > 1) ((V*)target)[1] = v1;
            if (R.Value > 2) ((V*)target)[2] = v2;
            if (R.Value > 3) ((V*)target)[3] = v3;
        }
    }
}
