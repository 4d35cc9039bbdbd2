using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>
/// One pass of a solve with a lane for each member: up the tree from the right-hand side, or down it to the solution.
/// </summary>
internal readonly unsafe struct MemberSolve<T, E>(SparseLu<T, E> lu, SolveIndices stream, Block block, bool backward)
    : IFrontWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where E : unmanaged
{
    /// <summary>A judgement: the indices are fetched 1 kB ahead, four cache lines for each front.</summary>
    private const int PrefetchDistance = 256, PrefetchBytes = 256;

    public void Run<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>
    {
        if (block.Width == V.Count)
            Pass<V, Size1>(first, last);
        else if (block.Width > V.Count)
            Pass<V, Size2>(first, last);
        else if (Simd.Bytes == 64)
            Pass<Lanes256<T>, Size1>(first, last);
        else
            Pass<Lanes128<T>, Size1>(first, last);
    }

    [MethodImpl(Simd.Inline)]
    private static void FillTiny<V>(T* target, int count)
        where V : unmanaged, ILanes<V, T>
    {
        for (int i = 0; i < count; i += V.Count)
            *(V*)(target + i) = V.All(Sweep<V, T>.Tiny);
    }

    /// <summary>Asks for the indices ahead, and for the rows of a block that some unknowns are about to need.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Prefetch(int* indices, int* unknowns, int count, double* rows, nint width)
    {
        Simd.Prefetch(indices + PrefetchDistance, PrefetchBytes);
        for (int i = 0; i < count; i++)
            Simd.Prefetch(rows + unknowns[i] * width, Block.MaxWidth * sizeof(double));
    }

    private void Pass<V, C>(int first, int last)
        where V : unmanaged, ILanes<V, T>
        where C : struct, ISize
    {
        if (backward)
            Backward<V, C>(first, last);
        else
            Forward<V, C>(first, last);
    }

    [MethodImpl(Simd.Hot)]
    private void Forward<V, C>(int first, int last)
        where V : unmanaged, ILanes<V, T>
        where C : struct, ISize
    {
        int width = C.Value * V.Count;
        T* vectors = lu.Vectors.Pointer, solution = lu.Solution.Pointer;
        double* input = block.Pointer;
        int* indices = stream.Forward(first);
        T* factor = (T*)lu.Factors.Pointer + lu.Layout.Places[first].Lower;
        for (int front = first; front <= last; front++)
        {
            FrontHeader* header = (FrontHeader*)indices;
            int pivots = header->Pivots, size = pivots + header->Border;
            int* unknowns = indices + SolveIndices.HeaderLength, rows = unknowns + pivots;
            indices = rows + header->LeftCount + header->RightCount;
            Prefetch(
                indices, indices + SolveIndices.HeaderLength, front < last ? ((FrontHeader*)indices)->Pivots : 0, input,
                width);

            T* result = vectors + header->Vector * width, operand = result + FrontLayout.VectorHalf(size) * width;
            FillTiny<V>(result, size * width);
            Scatter<V, C>(vectors + header->Left * width, rows, header->LeftCount, result, width);
            Scatter<V, C>(vectors + header->Right * width, rows + header->LeftCount, header->RightCount, result, width);
            for (int done = 0; done < pivots; done += Front.Block)
            {
                int count = Math.Min(Front.Block, pivots - done);
                T* rest = result + done * width;
                for (int i = 0; i < count; i++)
                    Members<V, C>.Take(input + (nint)unknowns[done + i] * width, rest + i * width, operand + i * width);
                Panels<V, T>.MultiplyAdd(factor, size - done, count, operand, rest, width);
                factor += (nint)(size - done) * count;
            }
            T* own = solution + (nint)header->First * width;
            for (int i = 0; i < pivots; i++)
                Members<V, C>.Copy(result + i * width, own + i * width);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Scatter<V, C>(T* update, int* rows, int count, T* result, int width)
        where V : unmanaged, ILanes<V, T>
        where C : struct, ISize
    {
        for (int i = 0; i < count; i++)
            Members<V, C>.Add(update + i * width, result + rows[i] * width);
    }

    [MethodImpl(Simd.Hot)]
    private void Backward<V, C>(int first, int last)
        where V : unmanaged, ILanes<V, T>
        where C : struct, ISize
    {
        int width = C.Value * V.Count;
        T* vectors = lu.Vectors.Pointer, solution = lu.Solution.Pointer;
        double* output = block.Pointer;
        int* indices = stream.Backward(last);
        T* factor = (T*)lu.Factors.Pointer + lu.Layout.Places[last].Upper;
        for (int front = last; front >= first; front--)
        {
            FrontHeader* header = (FrontHeader*)indices;
            int pivots = header->Pivots, border = header->Border;
            int* unknowns = indices + SolveIndices.HeaderLength, rows = unknowns + pivots;
            indices = rows + border;
            T* own = solution + (nint)header->First * width;
            Prefetch(indices, unknowns, pivots, output, width);
            for (int i = 0; i < pivots * width; i += 64 / sizeof(T))
                Simd.Prefetch(own + i);

            T* result = vectors + header->Vector * width;
            T* operand = result + FrontLayout.VectorHalf(pivots + border) * width;
            for (int i = 0; i < border; i++)
                Members<V, C>.Copy(solution + (nint)rows[i] * width, operand + (pivots + i) * width);
            for (int end = pivots, start; end > 0; end = start)
            {
                start = (end - 1) / Front.Block * Front.Block;
                int count = end - start, later = pivots - end + border;
                FillTiny<V>(result, count * width);
                Panels<V, T>.MultiplyAdd(factor, count, later, operand + end * width, result, width);
                factor += (nint)later * count;
                T* sums = result - start * width;
                for (int i = start; i < end; i++)
                    Members<V, C>.Subtract(sums + i * width, own + i * width, output + (nint)unknowns[i] * width);
                for (int i = start; i < end && start > 0; i++)
                    Members<V, C>.Copy(own + i * width, operand + i * width);
            }
        }
    }

    /// <summary>Moves the members of one unknown, which fill C vectors.</summary>
    private static class Members<V, C>
        where V : unmanaged, ILanes<V, T>
        where C : struct, ISize
    {
        [MethodImpl(Simd.Inline)]
        public static void Add(T* source, T* target)
        {
            for (int m = 0; m < C.Value; m++)
                ((V*)target)[m] += ((V*)source)[m];
        }

        [MethodImpl(Simd.Inline)]
        public static void Copy(T* source, T* target)
        {
            for (int m = 0; m < C.Value; m++)
                ((V*)target)[m] = ((V*)source)[m];
        }

        /// <summary>target = input + sum, and the sum becomes Tiny.</summary>
        [MethodImpl(Simd.Inline)]
        public static void Take(double* input, T* sum, T* target)
        {
            for (int m = 0; m < C.Value; m++)
            {
                ((V*)target)[m] = V.FromDoubles(input + m * V.Count, input + m * V.Count + V.Count / 2) + ((V*)sum)[m];
                ((V*)sum)[m] = V.All(Sweep<V, T>.Tiny);
            }
        }

        [MethodImpl(Simd.Inline)]
        public static void Subtract(T* source, T* target, double* output)
        {
            for (int m = 0; m < C.Value; m++)
            {
                ((V*)target)[m] = Sweep<V, T>.WithoutTiny(((V*)target)[m] - ((V*)source)[m]);
                V.ToDoubles(((V*)target)[m], output + m * V.Count);
            }
        }
    }
}
