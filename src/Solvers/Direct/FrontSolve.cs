using System.Numerics;
using System.Runtime.CompilerServices;
using Plume.Kernels;

namespace Plume.Solvers;

/// <summary>One pass of a solve: up the tree from the right-hand side, or down it to the solution.</summary>
internal readonly unsafe struct FrontSolve<T>(SparseLu<T> lu, Block block, bool backward) : IFrontWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Its last digit is worth 1e-23.</summary>
    private static T Sieve => T.CreateTruncating(typeof(T) == typeof(float) ? 1e-16 : 1e-7);

    public void Run<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>
    {
        if (block.Width == 1)
            Pass<V, Scalars>(first, last);
        else if (block.Width >= V.Count)
            Pass<V, Members<V>>(first, last);
        else if (Simd.Bytes == 64)
            Pass<Lanes256<T>, Members<Lanes256<T>>>(first, last);
        else
            Pass<Lanes128<T>, Members<Lanes128<T>>>(first, last);
    }

    [MethodImpl(Simd.Inline)]
    private static void Dust<V>(T* target, int count)
        where V : unmanaged, ILanes<V, T>
    {
        for (int i = 0; i < count; i += V.Count)
            *(V*)(target + i) = V.All(Sweep<V, T>.Dust);
    }

    /// <summary>result += factor × operand. The lanes hold rows for one member, and members otherwise.</summary>
    [MethodImpl(Simd.Inline)]
    private static void MultiplyAdd<V>(T* factor, int rows, int columns, T* operand, T* result, int width)
        where V : unmanaged, ILanes<V, T>
    {
        for (int top = 0; top < rows; top += SparseLu<T>.TileRows)
        {
            int height = Math.Min(SparseLu<T>.TileRows, rows - top);
            T* tile = factor + (nint)top * columns;
            if (width == 1)
                Tiles<V, T>.MultiplyAdd(height, 1, columns, tile, height, new(operand, 1, 0), result + top, 0);
            else
                Tiles<V, T>.MultiplyAdd(width, height, columns, operand, width, new(tile, height, 1), result + top * width, width);
        }
    }

    private void Pass<V, R>(int first, int last)
        where V : unmanaged, ILanes<V, T>
        where R : struct, IRows
    {
        for (int f = first; f <= last; f++)
        {
            if (backward)
                Backward<V, R>(first + last - f);
            else
                Forward<V, R>(f);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Forward<V, R>(int f)
        where V : unmanaged, ILanes<V, T>
        where R : struct, IRows
    {
        EliminationTree tree = lu.Tree;
        ref Front front = ref tree.Fronts[f];
        int width = R.Width(block);
        T* result = Vector(f, width), operand = result + Arena.RoundUp(front.Size, Block.Alignment) * width;
        Dust<V>(result, front.Size * width);
        ReadOnlySpan<int> unknowns = tree.Order.AsSpan(front.First, front.Pivots);
        for (int i = 0; i < unknowns.Length; i++)
            R.Round(block.Pointer + (nint)unknowns[i] * width, operand + i * width, width);
        for (int side = front.Piece.IsLeaf ? 2 : 0; side < 2; side++)
        {
            int c = side == 0 ? front.Piece.Left : front.Piece.Right;
            ref Front child = ref tree.Fronts[c];
            T* update = Vector(c, width) + child.Pivots * width;
            foreach (int row in tree.ParentRows.AsSpan(child.BorderStart, child.Border))
            {
                R.Add(update, (row < unknowns.Length ? operand : result) + row * width, width);
                update += width;
            }
        }
        MultiplyAdd<V>(lu.Factors.Pointer + lu.Layout.Places[f].Lower, front.Size, front.Pivots, operand, result, width);
        new Span<T>(result, front.Pivots * width).CopyTo(new(lu.Solution.Pointer + (nint)front.First * width, front.Pivots * width));
    }

    [MethodImpl(Simd.Hot)]
    private void Backward<V, R>(int f)
        where V : unmanaged, ILanes<V, T>
        where R : struct, IRows
    {
        EliminationTree tree = lu.Tree;
        ref Front front = ref tree.Fronts[f];
        int width = R.Width(block);
        T* result = Vector(f, width), operand = result + Arena.RoundUp(front.Size, Block.Alignment) * width;
        T* solution = lu.Solution.Pointer, own = solution + (nint)front.First * width;
        Dust<V>(result, front.Pivots * width);
        ReadOnlySpan<int> border = tree.Borders.AsSpan(front.BorderStart, front.Border);
        for (int i = 0; i < border.Length; i++)
            R.Negate(solution + (nint)border[i] * width, operand + i * width, width);
        MultiplyAdd<V>(lu.Factors.Pointer + lu.Layout.Places[f].Upper, front.Pivots, front.Border, operand, result, width);
        ReadOnlySpan<int> unknowns = tree.Order.AsSpan(front.First, front.Pivots);
        for (int i = 0; i < unknowns.Length; i++)
        {
            R.Settle(result + i * width, own + i * width, width);
            R.Widen(own + i * width, block.Pointer + (nint)unknowns[i] * width, width);
        }
    }

    [MethodImpl(Simd.Inline)]
    private T* Vector(int f, int width) => lu.Vectors.Pointer + lu.Layout.Places[f].Vector * width;

    /// <summary>Moves the members of one unknown.</summary>
    private interface IRows
    {
        static abstract int Width(Block block);

        static abstract void Add(T* source, T* target, int width);

        /// <summary>Adds, and rounds away what is only dust, so that a field that nothing drives stays exactly zero.</summary>
        static abstract void Settle(T* source, T* target, int width);

        static abstract void Negate(T* source, T* target, int width);

        static abstract void Round(double* source, T* target, int width);

        static abstract void Widen(T* source, double* target, int width);
    }

    private readonly struct Scalars : IRows
    {
        public static int Width(Block block) => 1;

        public static void Add(T* source, T* target, int width) => *target += *source;

        public static void Settle(T* source, T* target, int width) => *target = *target + *source + Sieve - Sieve;

        public static void Negate(T* source, T* target, int width) => *target = -*source;

        public static void Round(double* source, T* target, int width) => *target = T.CreateTruncating(*source);

        public static void Widen(T* source, double* target, int width) => *target = double.CreateTruncating(*source);
    }

    private readonly struct Members<V> : IRows
        where V : unmanaged, ILanes<V, T>
    {
        public static int Width(Block block) => block.Width;

        [MethodImpl(Simd.Inline)]
        public static void Add(T* source, T* target, int width)
        {
            for (int m = 0; m < width; m += V.Count)
                *(V*)(target + m) += *(V*)(source + m);
        }

        [MethodImpl(Simd.Inline)]
        public static void Settle(T* source, T* target, int width)
        {
            for (int m = 0; m < width; m += V.Count)
                *(V*)(target + m) = *(V*)(target + m) + *(V*)(source + m) + V.All(Sieve) - V.All(Sieve);
        }

        [MethodImpl(Simd.Inline)]
        public static void Negate(T* source, T* target, int width)
        {
            for (int m = 0; m < width; m += V.Count)
                *(V*)(target + m) = default(V) - *(V*)(source + m);
        }

        [MethodImpl(Simd.Inline)]
        public static void Round(double* source, T* target, int width)
        {
            for (int m = 0; m < width; m += 4)
            {
                if (typeof(T) == typeof(float))
                    Lanes256<double>.StoreNarrow(*(Lanes256<double>*)(source + m), (float*)target + m);
                else
                    Unsafe.CopyBlockUnaligned(target + m, source + m, 4 * sizeof(double));
            }
        }

        [MethodImpl(Simd.Inline)]
        public static void Widen(T* source, double* target, int width)
        {
            for (int m = 0; m < width; m += 4)
            {
                if (typeof(T) == typeof(float))
                    *(Lanes256<double>*)(target + m) = Lanes256<double>.LoadWide((float*)source + m);
                else
                    Unsafe.CopyBlockUnaligned(target + m, source + m, 4 * sizeof(double));
            }
        }
    }
}
