using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>What a pass for one member must know of each front, in little memory.</summary>
internal sealed class SingleIndices
{
    public SingleIndices(EliminationTree tree, FrontLayout layout, int[] moveStarts, int lanes, Arena arena)
    {
        Headers = arena.Allocate<Header>(tree.Fronts.Length);
        Pivots = arena.Allocate<(int, int)>(tree.Order.Length);
        Span<(int Unknown, int Row)> pivots = Pivots.Span;
        for (int f = 0; f < tree.Fronts.Length; f++)
        {
            ref Front front = ref tree.Fronts[f];
            Headers.Span[f] = new(
                front.First, front.Pivots, front.Size, (int)layout.Places[f].Vector, Rows, moveStarts[2 * f],
                moveStarts[2 * f + 2]);
            for (int i = 0; i < front.Pivots; i++)
                pivots[front.First + i] = (tree.Order[front.First + i], Rows + i);
            Rows += Arena.RoundUp(front.Pivots, lanes);
        }
    }

    /// <summary>Those of the solution, in which each front has whole vectors.</summary>
    public int Rows { get; }

    public Buffer<Header> Headers { get; }

    /// <summary>In the order of elimination, with their rows in the solution.</summary>
    public Buffer<(int Unknown, int Row)> Pivots { get; }

    /// <param name="Vector">Its right-hand side in the work space.</param>
    /// <param name="Own">Its pivots' first row in the solution.</param>
    public readonly record struct Header(
        int First, int Pivots, int Size, int Vector, int Own, int FirstMove, int EndMove);
}

/// <summary>
/// One pass of one member's solve: up the tree from the right-hand side, or down it to the solution. Most fronts are
/// small, so all that passes between them moves in whole vectors.
/// </summary>
internal readonly unsafe struct SingleSolve<T, E>(SparseLu<T, E> lu, SingleIndices indices, Block block, bool backward)
    : IFrontWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where E : unmanaged
{
    public void Run<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>
    {
        SingleIndices.Header* headers = indices.Headers.Pointer;
        (int Unknown, int Row)* pivot = indices.Pivots.Pointer + headers[first].First;
        (int Unknown, int Row)* end = indices.Pivots.Pointer + headers[last].First + headers[last].Pivots;
        double* values = block.Pointer;
        T* solution = lu.Solution.Pointer;
        if (backward)
        {
            Backward<V>(first, last);
            for (; pivot < end; pivot++)
                values[pivot->Unknown] = double.CreateTruncating(solution[pivot->Row]);
        }
        else
        {
            for (; pivot < end; pivot++)
                solution[pivot->Row] = T.CreateTruncating(values[pivot->Unknown]);
            Forward<V>(first, last);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Forward<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>
    {
        T* vectors = lu.Vectors.Pointer, solution = lu.Solution.Pointer;
        E* factor = lu.Factors.Pointer + lu.Layout.Places[first].Lower;
        BorderMove* moves = lu.Moves.Moves.Pointer;
        V* spreads = (V*)lu.Moves.Spreads.Pointer, tails = (V*)lu.Moves.Tails.Pointer;
        for (int front = first; front <= last; front++)
        {
            SingleIndices.Header* header = indices.Headers.Pointer + front;
            int pivots = header->Pivots, size = header->Size;
            T* result = vectors + header->Vector, operand = result + FrontLayout.VectorHalf(size);
            T* own = solution + header->Own;
            V tiny = V.All(Sweep<V, T>.Tiny);
            for (nint i = 0; i < size; i += V.Count)
                *(V*)(result + i) = tiny;
            for (nint k = header->FirstMove, end = header->EndMove; k < end; k++)
                *(V*)(result + moves[k].To) += V.Permute(*(V*)(vectors + moves[k].Update), spreads[k]);
            for (int done = 0; done < pivots; done += Front.Block)
            {
                int count = Math.Min(Front.Block, pivots - done);
                T* rest = result + done;
                for (int i = 0; i < count; i += V.Count)
                {
                    V sum = *(V*)(rest + i);
                    *(V*)(operand + i) = *(V*)(own + done + i) + sum;
                    *(V*)(rest + i) = V.Permute(sum, tails[Math.Min(count - i, V.Count)]) + V.All(Sweep<V, T>.Tiny);
                }
                float scale = lu.Scales.Pointer[Front.BlockNumber(front, header->First + done)].Lower;
                Panels<V, T>.MultiplyAdd(factor, scale, size - done, count, lu.Strip, operand, rest);
                factor += (nint)(size - done) * count;
            }
            for (nint i = 0; i < pivots; i += V.Count)
                *(V*)(own + i) = *(V*)(result + i);
        }
    }

    /// <summary>
    /// A front finds its border in its operand, adds its pivots, and hands its children their borders.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Backward<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>
    {
        T* vectors = lu.Vectors.Pointer, solution = lu.Solution.Pointer;
        E* factor = lu.Factors.Pointer + lu.Layout.Places[last].Upper;
        BorderMove* moves = lu.Moves.Moves.Pointer;
        V* gathers = (V*)lu.Moves.Gathers.Pointer, heads = (V*)lu.Moves.Heads.Pointer;
        V* tails = (V*)lu.Moves.Tails.Pointer;
        for (int front = last; front >= first; front--)
        {
            SingleIndices.Header* header = indices.Headers.Pointer + front;
            int pivots = header->Pivots, size = header->Size;
            T* result = vectors + header->Vector, operand = result + FrontLayout.VectorHalf(size);
            T* own = solution + header->Own;
            for (nint k = header->FirstMove, end = header->EndMove; k < end; k++)
                Simd.Prefetch(gathers + k);
            for (int end = pivots, start; end > 0; end = start)
            {
                start = (end - 1) / Front.Block * Front.Block;
                int count = end - start;
                for (nint i = 0; i < count; i += V.Count)
                    *(V*)(result + i) = V.All(Sweep<V, T>.Tiny);
                float scale = lu.Scales.Pointer[Front.BlockNumber(front, header->First + start)].Upper;
                Panels<V, T>.MultiplyAdd(factor, scale, count, size - end, lu.Strip, operand + end, result);
                factor += (nint)(size - end) * count;
                for (int i = start; i < end; i += V.Count)
                {
                    int lanes = Math.Min(end - i, V.Count);
                    V value = Sweep<V, T>.WithoutTiny(*(V*)(own + i) - *(V*)(result + i - start));
                    *(V*)(own + i) = value;
                    *(V*)(operand + i) = V.Permute(value, heads[lanes]) + V.Permute(*(V*)(operand + i), tails[lanes]);
                }
            }
            for (nint k = header->FirstMove, end = header->EndMove; k < end; k++)
                *(V*)(vectors + moves[k].Known) = V.Permute(*(V*)(operand + moves[k].To), gathers[k]);
        }
    }
}
