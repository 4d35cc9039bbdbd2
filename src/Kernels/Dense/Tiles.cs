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

/// <summary>The dense product that does the arithmetic of the factorisation.</summary>
internal static unsafe class Tiles<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    /// <summary>6 × 2 sums and their operands take 15 of 16 registers, and 6 × 4 take 29 of 32.</summary>
    public const int Columns = 6;

    /// <summary>As many vectors of rows as leave registers for <see cref="Columns"/> columns of sums.</summary>
    public static int RowVectors => Simd.Registers == 32 ? 4 : 2;

    /// <summary>
    /// C += A B, with A and C stored by columns. Whole vectors of rows are read and written, so C must have room for
    /// them.
    /// </summary>
    /// <param name="adds">If not, C = A B.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyAdd(
        int rows, int columns, int depth, T* a, nint aStride, Strided<T> b, T* c, nint cStride, bool adds = true)
    {
        int vectors = (rows + V.Count - 1) / V.Count;
        for (int column = 0; column < columns; column += Columns)
        {
            Strided<T> strip = new(b.Start + column * b.Across, b.Down, b.Across);
            T* target = c + column * cStride;
            switch (columns - column)
            {
                case 1: Strip<Size1>(vectors, depth, a, aStride, strip, target, cStride, adds); break;
                case 2: Strip<Size2>(vectors, depth, a, aStride, strip, target, cStride, adds); break;
                case 3: Strip<Size3>(vectors, depth, a, aStride, strip, target, cStride, adds); break;
                case 4: Strip<Size4>(vectors, depth, a, aStride, strip, target, cStride, adds); break;
                case 5: Strip<Size5>(vectors, depth, a, aStride, strip, target, cStride, adds); break;
                default: Strip<Size6>(vectors, depth, a, aStride, strip, target, cStride, adds); break;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Strip<C>(int vectors, int depth, T* a, nint aStride, in Strided<T> b, T* c, nint cStride,
        bool adds)
        where C : struct, ISize
    {
        int most = RowVectors;
        for (; vectors > 0; vectors -= most, a += most * V.Count, c += most * V.Count)
        {
            switch (Math.Min(vectors, most))
            {
                case 1: Tile<Size1, C>(depth, a, aStride, b, c, cStride, adds); break;
                case 2: Tile<Size2, C>(depth, a, aStride, b, c, cStride, adds); break;
                case 3: Tile<Size3, C>(depth, a, aStride, b, c, cStride, adds); break;
                default: Tile<Size4, C>(depth, a, aStride, b, c, cStride, adds); break;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Tile<R, C>(int depth, T* a, nint aStride, in Strided<T> b, T* c, nint cStride, bool adds)
        where R : struct, ISize
        where C : struct, ISize
    {
        Column<V, T, R> c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default;
        Column<V, T, R> left = default;
        if (adds)
        {
            c0.Load(c, V.Count);
            if (C.Value > 1) c1.Load(c + cStride, V.Count);
            if (C.Value > 2) c2.Load(c + 2 * cStride, V.Count);
            if (C.Value > 3) c3.Load(c + 3 * cStride, V.Count);
            if (C.Value > 4) c4.Load(c + 4 * cStride, V.Count);
            if (C.Value > 5) c5.Load(c + 5 * cStride, V.Count);
        }
        nint down = b.Down, across = b.Across, twice = 2 * across;
        T* near = b.Start, far = near + 3 * across;
        for (; depth > 0; depth--, a += aStride, near += down, far += down)
        {
            left.Load(a, V.Count);
            c0.Add(left, V.All(near[0]));
            if (C.Value > 1) c1.Add(left, V.All(near[across]));
            if (C.Value > 2) c2.Add(left, V.All(near[twice]));
            if (C.Value > 3) c3.Add(left, V.All(far[0]));
            if (C.Value > 4) c4.Add(left, V.All(far[across]));
            if (C.Value > 5) c5.Add(left, V.All(far[twice]));
        }
        c0.Store(c, V.Count);
        if (C.Value > 1) c1.Store(c + cStride, V.Count);
        if (C.Value > 2) c2.Store(c + 2 * cStride, V.Count);
        if (C.Value > 3) c3.Store(c + 3 * cStride, V.Count);
        if (C.Value > 4) c4.Store(c + 4 * cStride, V.Count);
        if (C.Value > 5) c5.Store(c + 5 * cStride, V.Count);
    }
}
