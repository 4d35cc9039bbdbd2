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
        SparseMatrix incidence = SparseMatrix.FromRows(unknowns.Length / size, rows, (cell, row) =>
        {
            foreach (int unknown in unknowns.AsSpan(cell * size, size))
            {
                if (unknown >= 0)
                    row.Add(unknown, 0);
            }
        });
        Matrix = incidence.Transpose().Times(incidence);
        places = new int[unknowns.Length * size];
        for (int i = 0; i < unknowns.Length; i++)
        {
            ReadOnlySpan<int> cell = unknowns.AsSpan(i / size * size, size);
            for (int j = 0; j < size; j++)
                places[i * size + j] = unknowns[i] < 0 || cell[j] < 0 ? -1 : Matrix.Find(unknowns[i], cell[j]);
        }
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
}
