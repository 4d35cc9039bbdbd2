using System.Runtime.InteropServices;

namespace Plume.Solvers;

/// <summary>The sparse matrix that is the sum of some cell matrices.</summary>
internal sealed class CellSum
{
    private readonly int[] places;
    private readonly int size;

    /// <param name="unknowns">
    /// Each cell's <paramref name="size"/> rows in turn, with −1 for one that is left out.
    /// </param>
    public CellSum(int[] unknowns, int size, int rows)
    {
        this.size = size;
        (int[] firsts, int[] uses) = Uses(unknowns, rows);
        places = new int[unknowns.Length * size];
        Array.Fill(places, -1);
        int[] starts = new int[rows + 1], placeOfColumn = new int[rows];
        Array.Fill(placeOfColumn, -1);
        List<int> indices = new(unknowns.Length);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<int> own = uses.AsSpan(firsts[row]..firsts[row + 1]);
            foreach (int use in own)
            {
                foreach (int column in unknowns.AsSpan(use - use % size, size))
                {
                    if (column < 0 || placeOfColumn[column] >= starts[row])
                        continue;
                    placeOfColumn[column] = indices.Count;
                    indices.Add(column);
                }
            }

            starts[row + 1] = indices.Count;
            CollectionsMarshal.AsSpan(indices)[starts[row]..].Sort();
            for (int k = starts[row]; k < indices.Count; k++)
                placeOfColumn[indices[k]] = k;
            foreach (int use in own)
            {
                ReadOnlySpan<int> cell = unknowns.AsSpan(use - use % size, size);
                for (int j = 0; j < size; j++)
                    places[use * size + j] = cell[j] < 0 ? -1 : placeOfColumn[cell[j]];
            }
        }

        Matrix = new(starts, [.. indices], rows);
    }

    public SparseMatrix Matrix { get; }

    /// <summary>
    /// Writes the sum of the leading rows and columns of the cell matrices into a matrix of this pattern.
    /// </summary>
    public void Fill(CellMatrices cells, SparseMatrix target)
    {
        Array.Clear(target.Values);
        for (int cell = 0, k = 0; k < places.Length; cell++)
        {
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j < size; j++, k++)
                {
                    if (places[k] >= 0)
                        target.Values[places[k]] += cells[cell, i, j];
                }
            }
        }
    }

    /// <summary>For each row, where it stands among the unknowns.</summary>
    private static (int[] Firsts, int[] Uses) Uses(int[] unknowns, int rows)
    {
        int[] firsts = new int[rows + 2];
        foreach (int row in unknowns)
            firsts[row + 2] += row < 0 ? 0 : 1;
        for (int row = 0; row < rows; row++)
            firsts[row + 2] += firsts[row + 1];
        int[] uses = new int[firsts[^1]];
        for (int use = 0; use < unknowns.Length; use++)
        {
            if (unknowns[use] >= 0)
                uses[firsts[unknowns[use] + 1]++] = use;
        }

        return (firsts, uses);
    }
}
