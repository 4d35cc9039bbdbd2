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

    /// <summary>Copies a matrix into that form.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Pack(T* source, nint stride, int rows, int columns, int strip, T* target)
    {
        T* end = target + (nint)rows * columns;
        for (int top = 0; top < rows; top += strip)
        {
            int height = Math.Min(strip, rows - top), i;
            for (T* column = source + top,
                last = column + columns * stride; column < last; column += stride, target += height)
            {
                for (i = 0; i < height && target + i + V.Count <= end; i += V.Count)
                    *(V*)(target + i) = *(V*)(column + i);
                for (; i < height; i++)
                    target[i] = column[i];
            }
        }
    }

    /// <summary>
    /// result += panel × operand for one member, in strips of up to four vectors. Whole vectors of the result are
    /// written.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void MultiplyAdd(T* panel, int rows, int columns, int strip, T* operand, T* result)
    {
        for (; rows > 0; rows -= strip, panel += (nint)strip * columns, result += strip)
        {
            int height = Math.Min(rows, strip);
            if (height <= V.Count)
                Strip<Size1>(panel, height, columns, operand, result);
            else if (height <= 2 * V.Count)
                Strip<Size2>(panel, height, columns, operand, result);
            else if (height <= 3 * V.Count)
                Strip<Size3>(panel, height, columns, operand, result);
            else
                Strip<Size4>(panel, height, columns, operand, result);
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
    private static void Strip<R>(T* panel, nint height, int columns, T* operand, T* result)
        where R : struct, ISize
    {
        Column<V, T, R> sums = default, column = default;
        sums.Load(result, V.Count);
        for (T* end = operand + columns; operand < end; operand++, panel += height)
        {
            Simd.Prefetch((byte*)panel + PrefetchBytes, R.Value * sizeof(V));
            column.Load(panel, V.Count);
            sums.Add(column, V.All(*operand));
        }
        sums.Store(result, V.Count);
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
