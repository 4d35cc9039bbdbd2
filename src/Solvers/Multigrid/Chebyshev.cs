namespace Plume.Solvers;

/// <summary>
/// Jacobi steps, weighted to damp best the eigenvalues of D⁻¹A in an interval. They need only the matrix's action.
/// </summary>
internal sealed class Chebyshev(
    ILinearOperator matrix, Block inverseDiagonal, double low, double high, int degree, BlockMath math)
{
    /// <summary>The weight of one step of several.</summary>
    public static double Weight(double low, double high, int step, int degree) =>
        2 / (high + low + (high - low) * Math.Cos(Math.PI * (step + 0.5) / degree));

    /// <summary>Solves roughly, from x = 0.</summary>
    public void Solve(Block b, Block x, Block work)
    {
        math.Relax(x, default, Weight(low, high, 0, degree), inverseDiagonal, b);
        for (int step = 1; step < degree; step++)
        {
            matrix.Apply(x, work);
            math.Relax(x, x, Weight(low, high, step, degree), inverseDiagonal, b, work);
        }
    }
}
