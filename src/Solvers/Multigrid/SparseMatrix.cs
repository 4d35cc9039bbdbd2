using System.Runtime.InteropServices;

namespace Plume.Solvers;

/// <summary>Compressed rows with ascending columns. The pattern is fixed, and the values may be rewritten.</summary>
internal sealed class SparseMatrix
{
    public SparseMatrix(int[] starts, int[] indices, int columns, double[]? values = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(starts[^1], indices.Length);
        if (indices.AsSpan().ContainsAnyExceptInRange(0, columns - 1))
            throw new ArgumentOutOfRangeException(nameof(indices));
        Starts = starts;
        Indices = indices;
        Columns = columns;
        Values = values ?? new double[indices.Length];
    }

    public int Rows => Starts.Length - 1;

    public int Columns { get; }

    public int[] Starts { get; }

    public int[] Indices { get; }

    public double[] Values { get; }

    /// <summary>From a function that lists each row's entries. Those in one column are summed.</summary>
    /// <param name="entries">About how many there will be.</param>
    public static SparseMatrix FromRows(int rows, int columns, Action<int, RowBuilder> listRow, int entries = 0)
    {
        RowBuilder builder = new(columns, entries);
        int[] starts = new int[rows + 1];
        for (int row = 0; row < rows; row++)
        {
            listRow(row, builder);
            starts[row + 1] = builder.EndRow();
        }
        return new(starts, [.. builder.Indices], columns, [.. builder.Values]);
    }

    public ReadOnlySpan<int> ColumnsOf(int row) => Indices.AsSpan(Starts[row]..Starts[row + 1]);

    public Span<double> ValuesOf(int row) => Values.AsSpan(Starts[row]..Starts[row + 1]);

    /// <summary>An entry's place among the values; negative if the pattern lacks it.</summary>
    public int Find(int row, int column) =>
        Array.BinarySearch(Indices, Starts[row], Starts[row + 1] - Starts[row], column);

    /// <summary>For each entry of a symmetric pattern, the place of its mirror image.</summary>
    public int[] Mirrors()
    {
        int[] next = Starts[..^1];
        return Array.ConvertAll(Indices, column => next[column]++);
    }

    public SparseMatrix WithSamePattern() => new(Starts, Indices, Columns);

    public SparseMatrix Transpose()
    {
        int[] starts = new int[Columns + 1], indices = new int[Indices.Length];
        foreach (int column in Indices)
            starts[column + 1]++;
        for (int column = 0; column < Columns; column++)
            starts[column + 1] += starts[column];
        int[] next = starts[..^1];
        double[] values = new double[Values.Length];
        for (int row = 0; row < Rows; row++)
        {
            for (int k = Starts[row]; k < Starts[row + 1]; k++)
            {
                indices[next[Indices[k]]] = row;
                values[next[Indices[k]]++] = Values[k];
            }
        }
        return new(starts, indices, Rows, values);
    }

    public SparseMatrix Times(SparseMatrix right) => FromRows(Rows, right.Columns, (row, builder) =>
    {
        for (int k = Starts[row]; k < Starts[row + 1]; k++)
        {
            for (int m = right.Starts[Indices[k]]; m < right.Starts[Indices[k] + 1]; m++)
                builder.Add(right.Indices[m], Values[k] * right.Values[m]);
        }
    });

    /// <summary>Rewrites the values of a product whose factors have kept their patterns.</summary>
    /// <param name="sums">Zeros, one for each column, which are zeros again afterwards.</param>
    public void SetProduct(SparseMatrix left, SparseMatrix right, Span<double> sums)
    {
        for (int row = 0; row < Rows; row++)
        {
            for (int k = left.Starts[row]; k < left.Starts[row + 1]; k++)
            {
                ReadOnlySpan<int> columns = right.ColumnsOf(left.Indices[k]);
                ReadOnlySpan<double> values = right.ValuesOf(left.Indices[k]);
                for (int m = 0; m < columns.Length; m++)
                    sums[columns[m]] += left.Values[k] * values[m];
            }
            for (int k = Starts[row]; k < Starts[row + 1]; k++)
            {
                Values[k] = sums[Indices[k]];
                sums[Indices[k]] = 0;
            }
        }
    }

    /// <summary>y = addend + factor × A x. An empty addend is zero; it may be y, but x may not.</summary>
    public void Multiply(Block x, Block y, Team team, double factor = 1, Block addend = default) =>
        SparseRows.Multiply(this, x, y, factor, addend, team);

    internal sealed class RowBuilder(int columns, int entries)
    {
        private readonly double[] sums = new double[columns];
        private readonly bool[] present = new bool[columns];

        public List<int> Indices { get; } = new(entries);

        public List<double> Values { get; } = new(entries);

        public void Add(int column, double value)
        {
            if (!present[column])
                Indices.Add(column);
            present[column] = true;
            sums[column] += value;
        }

        public int EndRow()
        {
            Span<int> row = CollectionsMarshal.AsSpan(Indices)[Values.Count..];
            row.Sort();
            foreach (int column in row)
            {
                Values.Add(sums[column]);
                sums[column] = 0;
                present[column] = false;
            }
            return Indices.Count;
        }
    }
}
