using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// Products with a matrix that is read once, from memory. It is stored as one stream with no padding: strips of rows,
/// each column after column. For one member the lanes hold a strip's rows; for several they hold the members.
/// </summary>
internal static unsafe class Panels<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    /// <summary>The rows of a strip for several members. Two multipliers of latency 4 need at least 8 sums.</summary>
    public const int WideStrip = 12;

    /// <summary>A judgement: far enough ahead to hide the memory's latency, and a small part of the L1 cache.</summary>
    private const int PrefetchBytes = 2048;

    /// <summary>Copies a matrix into that form. Its columns are whole vectors long.</summary>
    /// <typeparam name="E">T, or short for <see cref="Halves"/> of floats.</typeparam>
    /// <returns>The scale of the halves.</returns>
    [SkipLocalsInit]
    [MethodImpl(Simd.Hot)]
    public static float Pack<E>(T* source, nint stride, int rows, int columns, int strip, E* target)
        where E : unmanaged
    {
        int shift = typeof(E) == typeof(short) ? Halves.Shift(Largest(source, stride, rows, columns)) : 0;
        E* end = target + (nint)rows * columns, spill = stackalloc E[V.Count];
        for (int top = 0; top < rows; top += strip)
        {
            int height = Math.Min(strip, rows - top);
            for (T* column = source + top,
                last = column + columns * stride; column < last; column += stride, target += height)
            {
                for (int i = 0; i < height; i += V.Count)
                {
                    // Whole vectors overrun a column, which the next mends, but must not overrun the panel.
                    E* place = target + i + V.Count <= end ? target + i : spill;
                    if (typeof(E) == typeof(short))
                        V.StoreHalves(*(V*)(column + i), shift, (short*)place);
                    else
                        *(V*)place = *(V*)(column + i);
                    for (int k = i; place == spill && k < Math.Min(height, i + V.Count); k++)
                        target[k] = spill[k - i];
                }
            }
        }

        return float.ScaleB(1, shift);
    }

    /// <summary>
    /// result += panel × operand for one member, in strips of up to four vectors. Whole vectors of the result are
    /// written.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void MultiplyAdd<E>(E* panel, float scale, int rows, int columns, int strip, T* operand, T* result)
        where E : unmanaged
    {
        for (; rows > 0; rows -= strip, panel += (nint)strip * columns, result += strip)
        {
            int height = Math.Min(rows, strip);
            if (height <= V.Count)
                Strip<Size1, E>(panel, scale, height, columns, operand, result);
            else if (height <= 2 * V.Count)
                Strip<Size2, E>(panel, scale, height, columns, operand, result);
            else if (height <= 3 * V.Count)
                Strip<Size3, E>(panel, scale, height, columns, operand, result);
            else
                Strip<Size4, E>(panel, scale, height, columns, operand, result);
        }
    }

    /// <summary>
    /// The same for several members, in strips of <see cref="WideStrip"/>. Up to three more rows of the result are
    /// written.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void MultiplyAdd(T* panel, int rows, int columns, T* operand, T* result, int width)
    {
        for (; rows > 0; rows -= WideStrip, panel += (nint)WideStrip * columns, result += WideStrip * width)
        {
            for (int member = 0; member < width; member += V.Count)
            {
                if (rows <= 4)
                    Strip<Size1>(panel, rows, columns, operand + member, result + member, width);
                else if (rows <= 8)
                    Strip<Size2>(panel, rows, columns, operand + member, result + member, width);
                else
                    Strip<Size3>(panel, Math.Min(rows, WideStrip), columns, operand + member, result + member, width);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static float Largest(T* source, nint stride, int rows, int columns)
    {
        V largest = default;
        for (T* column = source, last = source + columns * stride; column < last; column += stride)
        {
            V own = default;
            for (int i = 0; i < rows; i += V.Count)
                own = V.Max(own, V.Abs(*(V*)(column + i)));
            largest = V.Max(largest, own);
        }

        V lanes = largest;
        float most = 0;
        for (int lane = 0; lane < V.Count; lane++)
            most = Math.Max(most, ((float*)&lanes)[lane]);
        return most;
    }

    [MethodImpl(Simd.Hot)]
    private static void Strip<R, E>(E* panel, float scale, nint height, int columns, T* operand, T* result)
        where R : struct, ISize
        where E : unmanaged
    {
        Column<V, T, R> sums = default, others = default;
        V factor = V.Of(scale);
        sums.Load(result, V.Count);
        T* end = operand + columns;

        // A low strip has too few sums to hide the latency of its products, so every other column has its own.
        for (; R.Value <= 2 && operand + 1 < end; operand += 2, panel += 2 * height)
        {
            AddColumn(ref sums, panel, factor, operand[0]);
            AddColumn(ref others, panel + height, factor, operand[1]);
        }
        if (R.Value <= 2)
            sums.Add(others, V.Of(1));
        for (; operand < end; operand++, panel += height)
            AddColumn(ref sums, panel, factor, *operand);
        sums.Store(result, V.Count);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddColumn<R, E>(ref Column<V, T, R> sums, E* entries, V scale, T operand)
        where R : struct, ISize
        where E : unmanaged
    {
        Column<V, T, R> column = default;
        Simd.Prefetch((byte*)entries + PrefetchBytes, R.Value * V.Count * sizeof(E));
        if (typeof(E) == typeof(short))
            column.Load((short*)entries, scale);
        else
            column.Load((T*)entries, V.Count);
        sums.Add(column, V.All(operand));
    }

    /// <summary>On R groups of four rows.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Strip<R>(T* panel, nint height, int columns, T* operand, T* result, nint width)
        where R : struct, ISize
    {
        Column<V, T, Size4> first = default, second = default, third = default;
        first.Load(result, width);
        if (R.Value > 1) second.Load(result + 4 * width, width);
        if (R.Value > 2) third.Load(result + 8 * width, width);
        for (; columns > 0; columns--, operand += width, panel += height)
        {
            Simd.Prefetch((byte*)panel + PrefetchBytes);
            V members = *(V*)operand;
            first.Add(panel, members);
            if (R.Value > 1) second.Add(panel + 4, members);
            if (R.Value > 2) third.Add(panel + 8, members);
        }
        first.Store(result, width);
        if (R.Value > 1) second.Store(result + 4 * width, width);
        if (R.Value > 2) third.Store(result + 8 * width, width);
    }
}
