using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>Sums each front from its cells or children, eliminates its pivots and keeps the factors.</summary>
[SkipLocalsInit]
internal readonly unsafe struct FrontFactorization<T, E>(SparseLu<T, E> lu, CellMatrices cells, Team team)
    : IFrontWork<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where E : unmanaged
{
    public void Run<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>
    {
        for (int f = first; f <= last; f++)
        {
            ref Front front = ref lu.Tree.Fronts[f];
            ref FrontPlace place = ref lu.Layout.Places[f];
            T* matrix = lu.Matrices.Pointer + place.Matrix;
            new Span<V>(matrix, place.Stride / V.Count * front.Size).Fill(V.All(Sweep<V, T>.Tiny));
            if (front.Subdomain.IsLeaf)
            {
                AddCells(front.Subdomain, matrix, place.Stride);
            }
            else
            {
                AddChild<V>(front.Subdomain.Left, 2 * f, matrix, place.Stride);
                AddChild<V>(front.Subdomain.Right, 2 * f + 1, matrix, place.Stride);
            }
            E* lower = lu.Factors.Pointer + place.Lower;
            E* upper = lu.Factors.Pointer + place.Upper + (front.Entries - front.LowerEntries);
            for (int done = 0; done < front.Pivots; done += Front.Block)
            {
                int size = front.Size - done, pivots = Math.Min(Front.Block, front.Pivots - done);
                T* block = matrix + (nint)done * (place.Stride + 1);
                new Sweep<V, T>(block, size, place.Stride).Eliminate(pivots, team);
                upper -= (nint)pivots * (size - pivots);
                lu.Scales[Front.BlockNumber(f, front.First + done)] = (
                    Panels<V, T>.Pack(block, place.Stride, size, pivots, lu.Strip, lower),
                    Panels<V, T>.Pack(
                        block + (nint)pivots * place.Stride, place.Stride, pivots, size - pivots, lu.Strip, upper));
                lower += (nint)size * pivots;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddCells(Subdomain subdomain, T* matrix, nint stride)
    {
        int size = cells.Size;
        for (int rank = subdomain.Start; rank < subdomain.End; rank++)
        {
            ReadOnlySpan<int> rows = lu.Tree.CellRows.AsSpan(rank * size, size);
            T* entry = cells.Start<T>(lu.Tree.Cells[rank]);
            foreach (int j in rows)
            {
                if (j < 0)
                {
                    entry += size * Simd.Doubles;
                    continue;
                }
                T* column = matrix + j * stride;
                foreach (int i in rows)
                {
                    if (i >= 0)
                        column[i] += *entry;
                    entry += Simd.Doubles;
                }
            }
        }
    }

    /// <summary>Adds a child's Schur complement.</summary>
    /// <param name="side">Its place in <see cref="BorderMoves{T}.Starts"/>.</param>
    [MethodImpl(Simd.Hot)]
    private void AddChild<V>(int child, int side, T* matrix, nint stride)
        where V : unmanaged, ILanes<V, T>
    {
        ref Front front = ref lu.Tree.Fronts[child];
        nint childStride = lu.Layout.Places[child].Stride;
        T* source = lu.Matrices.Pointer + lu.Layout.Places[child].Matrix + front.Pivots * (childStride + 1);
        nint first = lu.Moves.Starts[side], end = lu.Moves.Starts[side + 1];
        BorderMove* moves = lu.Moves.Moves.Pointer;
        V* spreads = (V*)lu.Moves.Spreads.Pointer;
        foreach (int column in lu.Tree.ParentRows.AsSpan(front.BorderStart, front.Border))
        {
            T* target = matrix + column * stride;
            for (nint k = first; k < end; k++)
                *(V*)(target + moves[k].To) += V.Permute(*(V*)(source + moves[k].From), spreads[k]);
            source += childStride;
        }
    }
}
