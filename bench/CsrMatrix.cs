using System.Runtime.CompilerServices;
using Plume.Kernels;

namespace Plume.Bench;

/// <summary>Compressed sparse rows with no stored zeros: the usual alternative to a matrix-free operator.</summary>
internal sealed unsafe class CsrMatrix
{
    private readonly Buffer<int> starts;
    private readonly Buffer<int> columns;
    private readonly Buffer<double> values;

    /// <param name="unknowns">The rows of each cell's unknowns, or −1.</param>
    public CsrMatrix(CellMatrices cells, int[] unknowns, int rows, Arena arena)
    {
        ILookup<int, int> places = Enumerable.Range(0, unknowns.Length).ToLookup(place => unknowns[place]);
        List<(int Column, double Value)> entries = [];
        Dictionary<int, double> sums = [];
        starts = arena.Allocate<int>(rows + 1);
        for (int row = 0; row < rows; row++)
        {
            sums.Clear();
            foreach (int place in places[row])
            {
                (int cell, int local) = Math.DivRem(place, cells.Size);
                for (int k = 0; k < cells.Size; k++)
                {
                    int column = unknowns[cell * cells.Size + k];
                    sums[column] = sums.GetValueOrDefault(column) + cells[cell, local, k];
                }
            }
            entries.AddRange(sums.Where(sum => sum.Value != 0).Select(sum => (sum.Key, sum.Value)).OrderBy(entry => entry.Key));
            starts.Span[row + 1] = entries.Count;
        }
        columns = arena.Copy<int>([.. entries.Select(entry => entry.Column)]);
        values = arena.Copy<double>([.. entries.Select(entry => entry.Value)]);
    }

    /// <summary>y = A x, for one member or for the widest block.</summary>
    public void Apply(Block x, Block y)
    {
        x.Require((int)starts.Length - 1, x.Width == 1 ? 1 : Workload.BlockWidth);
        y.Require(x.Rows, x.Width);
        Team.Alone.RunLanes(new Product(this, x, y));
    }

    private readonly struct Product(CsrMatrix matrix, Block x, Block y) : ILaneKernel<double>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            int* starts = matrix.starts.Pointer, columns = matrix.columns.Pointer;
            double* values = matrix.values.Pointer, source = x.Pointer, target = y.Pointer;
            for (nint row = 0, rows = x.Rows; row < rows; row++)
            {
                nint k = starts[row], end = starts[row + 1];
                if (x.Width == 1)
                {
                    double sum = 0;
                    for (; k < end; k++)
                        sum += values[k] * source[columns[k]];
                    target[row] = sum;
                    continue;
                }
                V low = default, high = default;
                for (; k < end; k++)
                {
                    V* members = (V*)source + 2 * (nint)columns[k];
                    low = V.Fma(V.All(values[k]), members[0], low);
                    high = V.Fma(V.All(values[k]), members[1], high);
                }
                ((V*)target)[2 * row] = low;
                ((V*)target)[2 * row + 1] = high;
            }
        }
    }
}
