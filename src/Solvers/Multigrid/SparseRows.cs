using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>The products of sparse rows with a block: one member at a time, or a vector of them.</summary>
internal static unsafe class SparseRows
{
    /// <summary>A judgement of the fewest rows that repay waking the team.</summary>
    private const int ParallelRows = 2048;

    public static Team TeamFor(SparseMatrix matrix, Team team) => matrix.Rows < ParallelRows ? Team.Alone : team;

    public static void Multiply(SparseMatrix matrix, Block x, Block y, double factor, Block addend, Team team)
    {
        x.Require(matrix.Columns, y.Width);
        y.Require(matrix.Rows, x.Width);
        addend.RequireUnlessEmpty(y.Rows, y.Width);
        Team workers = TeamFor(matrix, team);
        workers.RunLanes(new Product(matrix, x, y, factor, addend, workers));
    }

    /// <summary>
    /// Solves L U x = b in place. The factors have their inverted pivots at <paramref name="diagonals"/>, and no entry
    /// that joins two workers' ranges of rows.
    /// </summary>
    public static void Substitute(SparseMatrix factors, int[] diagonals, Block x, Team workers)
    {
        x.Require(factors.Rows, x.Width);
        workers.RunLanes(new Substitution(factors, diagonals, x, workers));
    }

    [MethodImpl(Simd.Inline)]
    private static double Dot(int* indices, double* values, int start, int end, double* x)
    {
        double even = 0, odd = 0;
        for (; start + 1 < end; start += 2)
        {
            even += values[start] * x[indices[start]];
            odd += values[start + 1] * x[indices[start + 1]];
        }
        return even + odd + (start < end ? values[start] * x[indices[start]] : 0);
    }

    [MethodImpl(Simd.Inline)]
    private static V Dot<V>(int* indices, double* values, int start, int end, double* x, nint width)
        where V : unmanaged, ILanes<V, double>
    {
        V sum = default;
        for (; start < end; start++)
            sum = V.Fma(V.All(values[start]), *(V*)(x + indices[start] * width), sum);
        return sum;
    }

    private readonly struct Product(SparseMatrix matrix, Block x, Block y, double factor, Block addend, Team team)
        : ILaneKernel<double>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (int first, int end) = team.Range(matrix.Rows, worker);
            nint width = x.Width;
            double* source = x.Pointer, target = y.Pointer, start = addend.Pointer;
            fixed (int* starts = matrix.Starts, indices = matrix.Indices)
            fixed (double* values = matrix.Values)
            {
                for (int row = first; row < end && width == 1; row++)
                {
                    target[row] = (start == null ? 0 : start[row])
                        + factor * Dot(indices, values, starts[row], starts[row + 1], source);
                }
                for (int row = first; row < end && width > 1; row++)
                {
                    for (nint member = 0, at = row * width; member < width; member += V.Count, at += V.Count)
                    {
                        V sum = Dot<V>(indices, values, starts[row], starts[row + 1], source + member, width);
                        *(V*)(target + at) = V.Fma(V.All(factor), sum, start == null ? default : *(V*)(start + at));
                    }
                }
            }
        }
    }

    private readonly struct Substitution(SparseMatrix factors, int[] diagonals, Block block, Team team)
        : ILaneKernel<double>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (int first, int end) = team.Range(factors.Rows, worker);
            fixed (int* starts = factors.Starts, indices = factors.Indices)
            fixed (double* values = factors.Values)
            {
                for (int row = first; row < end; row++)
                    Update<V>(row, indices, values, starts[row], diagonals[row], 1);
                for (int row = end - 1; row >= first; row--)
                    Update<V>(row, indices, values, diagonals[row] + 1, starts[row + 1], values[diagonals[row]]);
            }
        }

        [MethodImpl(Simd.Inline)]
        private void Update<V>(int row, int* indices, double* values, int start, int end, double scale)
            where V : unmanaged, ILanes<V, double>
        {
            double* x = block.Pointer;
            nint width = block.Width;
            if (width == 1)
                x[row] = scale * (x[row] - Dot(indices, values, start, end, x));
            for (nint member = 0; member < width && width > 1; member += V.Count)
            {
                V* own = (V*)(x + row * width + member);
                *own = V.All(scale) * (*own - Dot<V>(indices, values, start, end, x + member, width));
            }
        }
    }
}
