namespace Plume.Solvers;

/// <summary>
/// Jacobi steps, weighted to damp best the eigenvalues of D⁻¹A in an interval. They need only the matrix's action.
/// </summary>
internal sealed class Chebyshev(
    ILinearOperator matrix, Block inverseDiagonal, double low, double high, int degree, BlockMath math)
{
    /// <summary>Improves x, or sets it if it counts as zero.</summary>
    public void Smooth(Block b, Block x, Block work, bool fromZero)
    {
        for (int step = 0; step < degree; step++)
        {
            double weight = 2 / (high + low + (high - low) * Math.Cos(Math.PI * (step + 0.5) / degree));
            if (step == 0 && fromZero)
            {
                math.ScaleRows(x, b, inverseDiagonal);
                math.Combine(x, [x], [weight]);
                continue;
            }
            matrix.Apply(x, work);
            math.Combine(work, [b, work], [1, -1]);
            math.ScaleRows(work, work, inverseDiagonal);
            math.Combine(x, [x, work], [1, weight]);
        }
    }
}
