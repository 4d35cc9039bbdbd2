namespace Plume.Solvers;

/// <summary>
/// A smoother: the incomplete LU of a matrix with enough diffusion added to clear its positive couplings. That exists
/// and is stable however strong the convection. Couplings between vector components, or between threads' rows, are left
/// out.
/// </summary>
internal sealed class UpwindIlu
{
    /// <summary>A safeguard, relative to the diagonal. Half or twice it changed no count in the examples.</summary>
    private const double MinPivot = 0.01;

    private readonly SparseMatrix matrix, factors;
    private readonly int[] components, mirrors, diagonals, places;
    private readonly Team team;

    /// <param name="matrix">With a symmetric pattern.</param>
    /// <param name="components">That of each unknown.</param>
    public UpwindIlu(SparseMatrix matrix, int[] components, Team team)
    {
        this.matrix = matrix;
        this.components = components;
        this.team = SparseRows.TeamFor(matrix, team);
        int[] workers = new int[matrix.Rows];
        for (int worker = 0; worker < this.team.Size; worker++)
        {
            (int first, int end) = this.team.Range(matrix.Rows, worker);
            workers.AsSpan(first..end).Fill(worker);
        }
        factors = SparseMatrix.FromRows(matrix.Rows, matrix.Rows, (row, entries) =>
        {
            entries.Add(row, 0);
            foreach (int column in matrix.ColumnsOf(row))
            {
                if (workers[column] == workers[row] && components[column] == components[row])
                    entries.Add(column, 0);
            }
        });
        mirrors = matrix.Mirrors();
        diagonals = [.. Enumerable.Range(0, matrix.Rows).Select(row => factors.Find(row, row))];
        places = new int[matrix.Rows];
        Array.Fill(places, -1);
    }

    public void Refresh()
    {
        Array.Clear(factors.Values);
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int k = factors.Starts[row]; k < factors.Starts[row + 1]; k++)
                places[factors.Indices[k]] = k;
            CopyUpwinded(row);
            Eliminate(row);
            foreach (int column in factors.ColumnsOf(row))
                places[column] = -1;
        }
    }

    public void SolveInPlace(Block x) => SparseRows.Substitute(factors, diagonals, x, team);

    private void CopyUpwinded(int row)
    {
        ref double diagonal = ref factors.Values[diagonals[row]];
        for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
        {
            int column = matrix.Indices[k];
            double value = matrix.Values[k];
            double diffusion = components[column] != components[row] ? Math.Abs(value) / 2
                : column == row ? 0
                : Math.Max(0, Math.Max(value, matrix.Values[mirrors[k]]));
            diagonal += diffusion;
            if (places[column] >= 0)
                factors.Values[places[column]] += value - diffusion;
        }
    }

    private void Eliminate(int row)
    {
        double[] values = factors.Values;
        double original = values[diagonals[row]];
        for (int k = factors.Starts[row]; k < diagonals[row]; k++)
        {
            int pivot = factors.Indices[k];
            double ratio = values[k] *= values[diagonals[pivot]];
            for (int m = diagonals[pivot] + 1; m < factors.Starts[pivot + 1]; m++)
            {
                if (places[factors.Indices[m]] >= 0)
                    values[places[factors.Indices[m]]] -= ratio * values[m];
            }
        }
        values[diagonals[row]] = original > 0 ? 1 / Math.Max(values[diagonals[row]], MinPivot * original) : 0;
    }
}
