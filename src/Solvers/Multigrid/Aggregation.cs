namespace Plume.Solvers;

/// <summary>Smoothed aggregation (Vaněk, Mandel and Brezina 1996) for a diffusion matrix.</summary>
internal static class Aggregation
{
    /// <summary>
    /// A coupling is strong from this fraction of its row's strongest, so aggregates follow thin cells and conductors.
    /// Half or twice it changed the examples' total iterations by under 1%.
    /// </summary>
    private const double StrengthThreshold = 0.35;

    /// <summary>The usual 4/(3ρ), since diagonal dominance bounds the spectral radius ρ of D⁻¹A by 2.</summary>
    private const double JacobiWeight = 2.0 / 3;

    /// <summary>The prolongation from the aggregates, and each unknown's aggregate or −1.</summary>
    public static (SparseMatrix Prolongation, int[] Aggregates) Coarsen(SparseMatrix diffusion)
    {
        SparseMatrix strong = Filter(diffusion);
        (int[] aggregates, int count) = Aggregate(strong);
        return (SparseMatrix.FromRows(strong.Rows, Arena.RoundUp(Math.Max(count, 1), Block.Alignment), (row, entries) =>
        {
            // One damped Jacobi step smooths the aggregates' indicator functions.
            if (aggregates[row] < 0)
                return;
            double diagonal = strong.Values[strong.Find(row, row)];
            entries.Add(aggregates[row], 1);
            for (int k = strong.Starts[row]; k < strong.Starts[row + 1]; k++)
            {
                if (aggregates[strong.Indices[k]] >= 0)
                    entries.Add(aggregates[strong.Indices[k]], -JacobiWeight * strong.Values[k] / diagonal);
            }
        }), aggregates);
    }

    /// <summary>Moves the weak couplings to the diagonal, which keeps the row sums.</summary>
    private static SparseMatrix Filter(SparseMatrix matrix) =>
        SparseMatrix.FromRows(matrix.Rows, matrix.Rows, (row, entries) =>
        {
            double strongest = 0, sum = 0, kept = 0;
            foreach (double value in matrix.ValuesOf(row))
            {
                strongest = Math.Min(strongest, value);
                sum += value;
            }
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                if (matrix.Values[k] < StrengthThreshold * strongest)
                {
                    entries.Add(matrix.Indices[k], matrix.Values[k]);
                    kept += matrix.Values[k];
                }
            }
            if (kept < 0)
                entries.Add(row, Math.Max(sum, 0) - kept);
        });

    private static (int[] Aggregates, int Count) Aggregate(SparseMatrix strong)
    {
        int[] aggregates = new int[strong.Rows];
        Array.Fill(aggregates, -1);
        int count = 0;
        for (int row = 0; row < strong.Rows; row++)
        {
            bool untouched = !strong.ColumnsOf(row).IsEmpty;
            foreach (int column in strong.ColumnsOf(row))
                untouched &= aggregates[column] < 0;
            foreach (int column in untouched ? strong.ColumnsOf(row) : [])
                aggregates[column] = count;
            count += untouched ? 1 : 0;
        }

        // Each of the rest has a neighbour in an aggregate, and joins the one with the strongest coupling.
        int[] joined = [.. aggregates];
        for (int row = 0; row < strong.Rows; row++)
        {
            double strongest = 0;
            for (int k = strong.Starts[row]; k < strong.Starts[row + 1] && aggregates[row] < 0; k++)
            {
                if (aggregates[strong.Indices[k]] >= 0 && strong.Values[k] < strongest)
                {
                    joined[row] = aggregates[strong.Indices[k]];
                    strongest = strong.Values[k];
                }
            }
        }
        return (joined, count);
    }
}
