using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>
/// The products of sparse rows with a block: one member at a time, or a vector of them. The block may hold several
/// copies of the matrix's vector, one after another.
/// </summary>
internal static unsafe class SparseRows
{
    /// <summary>A judgement of the fewest rows that repay waking the team.</summary>
    private const int ParallelRows = 2048;

    /// <summary>The components of a velocity.</summary>
    private const int MaxCopies = 3;

    public static Team TeamFor(SparseMatrix matrix, Team team) => matrix.Rows < ParallelRows ? Team.Alone : team;

    public static void Multiply(SparseMatrix matrix, Block x, Block y, double factor, Block addend, Team team)
    {
        int copies = CopiesIn(y, matrix);
        x.Require(copies * matrix.Columns, y.Width);
        addend.RequireUnlessEmpty(y.Rows, y.Width);
        Team workers = TeamFor(matrix, team);
        workers.RunLanes(new Pass<Product>(matrix, x, copies, workers, new(matrix, y, factor, addend)));
    }

    /// <summary>
    /// Solves L U x = b in place. The factors have their inverted pivots at <paramref name="diagonals"/>, and no entry
    /// that joins two workers' ranges of rows.
    /// </summary>
    public static void Substitute(SparseMatrix factors, int[] diagonals, Block x, Team workers) =>
        workers.RunLanes(new Pass<Substitution>(factors, x, CopiesIn(x, factors), workers, new(diagonals)));

    private static int CopiesIn(Block y, SparseMatrix matrix)
    {
        int copies = matrix.Rows == 0 ? 1 : Math.Clamp(y.Rows / matrix.Rows, 1, MaxCopies);
        y.Require(copies * matrix.Rows, y.Width);
        return copies;
    }

    /// <summary>What is done to a range of rows.</summary>
    private interface IRowWork
    {
        void Run<R>(R rows, int* starts, int first, int end)
            where R : struct, IRows;
    }

    private interface IRows
    {
        double* Source { get; }

        double* Values { get; }

        /// <summary>From one copy in the source to the next.</summary>
        nint Stride { get; }

        /// <summary>target = scale × (addend + factor × Σ entry × source) in one row. A null addend is zero.</summary>
        void Update(
            int row, int start, int end, double factor, double* addend, double scale, double* target, nint stride);
    }

    private readonly struct Pass<TWork>(SparseMatrix matrix, Block x, int copies, Team team, TWork work)
        : ILaneKernel<double>
        where TWork : struct, IRowWork
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (int first, int end) = team.Range(matrix.Rows, worker);
            nint stride = (nint)matrix.Columns * x.Width;
            fixed (int* starts = matrix.Starts, indices = matrix.Indices)
            fixed (double* values = matrix.Values)
            {
                if (x.Width > 1)
                    work.Run(new Members<V>(indices, values, x.Pointer, stride, x.Width, copies), starts, first, end);
                else if (copies == 1)
                    work.Run(new Scalars<Size1>(indices, values, x.Pointer, stride), starts, first, end);
                else if (copies == 2)
                    work.Run(new Scalars<Size2>(indices, values, x.Pointer, stride), starts, first, end);
                else
                    work.Run(new Scalars<Size3>(indices, values, x.Pointer, stride), starts, first, end);
            }
        }
    }

    private readonly struct Product(SparseMatrix matrix, Block y, double factor, Block addend) : IRowWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<R>(R rows, int* starts, int first, int end)
            where R : struct, IRows
        {
            double* start = addend.Pointer, target = y.Pointer;
            double multiplier = factor;
            nint stride = (nint)matrix.Rows * y.Width;
            for (int row = first; row < end; row++)
                rows.Update(row, starts[row], starts[row + 1], multiplier, start, 1, target, stride);
        }
    }

    private readonly struct Substitution(int[] diagonals) : IRowWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<R>(R rows, int* starts, int first, int end)
            where R : struct, IRows
        {
            int[] pivots = diagonals;
            double* x = rows.Source;
            for (int row = first; row < end; row++)
                rows.Update(row, starts[row], pivots[row], -1, x, 1, x, rows.Stride);
            for (int row = end - 1; row >= first; row--)
                rows.Update(row, pivots[row] + 1, starts[row + 1], -1, x, rows.Values[pivots[row]], x, rows.Stride);
        }
    }

    /// <summary>One member in C copies, which share the reading of the row.</summary>
    private readonly struct Scalars<C>(int* indices, double* values, double* x, nint distance) : IRows
        where C : struct, ISize
    {
        public double* Source => x;

        public double* Values => values;

        public nint Stride => distance;

        [MethodImpl(Simd.Inline)]
        public void Update(
            int row, int start, int end, double factor, double* addend, double scale, double* target, nint stride)
        {
            double first = 0, second = 0, third = 0;
            for (; C.Value == 1 && start + 1 < end; start += 2)
            {
                first += values[start] * x[indices[start]];
                second += values[start + 1] * x[indices[start + 1]];
            }

            for (; start < end; start++)
            {
                double* column = x + indices[start];
                first += values[start] * *column;
                if (C.Value > 1) second += values[start] * column[distance];
                if (C.Value > 2) third += values[start] * column[2 * distance];
            }

            first = C.Value == 1 ? first + second : first;
            target[row] = scale * ((addend == null ? 0 : addend[row]) + factor * first);
            if (C.Value > 1)
                target[row + stride] = scale * ((addend == null ? 0 : addend[row + stride]) + factor * second);
            if (C.Value > 2)
                target[row + 2 * stride] = scale * ((addend == null ? 0 : addend[row + 2 * stride]) + factor * third);
        }
    }

    private readonly struct Members<V>(int* indices, double* values, double* x, nint distance, nint width, int copies)
        : IRows
        where V : unmanaged, ILanes<V, double>
    {
        public double* Source => x;

        public double* Values => values;

        public nint Stride => distance;

        [MethodImpl(Simd.Inline)]
        public void Update(
            int row, int start, int end, double factor, double* addend, double scale, double* target, nint stride)
        {
            for (nint copy = 0; copy < copies; copy++)
            {
                nint at = copy * stride + row * width;
                for (nint member = 0; member < width; member += V.Count, at += V.Count)
                {
                    V sum = default;
                    for (int k = start; k < end; k++)
                        sum = V.Fma(V.All(values[k]), *(V*)(x + copy * distance + member + indices[k] * width), sum);
                    *(V*)(target + at) =
                        V.All(scale) * V.Fma(V.All(factor), sum, addend == null ? default : *(V*)(addend + at));
                }
            }
        }
    }
}
