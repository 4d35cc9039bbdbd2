using CommunityToolkit.HighPerformance;
using Plume.Kernels;

namespace Plume.Solvers;

/// <summary>Arnoldi's method for the rightmost eigenvalue of an operator whose leading eigenvalues are real.</summary>
internal static class Arnoldi
{
    /// <summary>Replaces the start vector by the eigenvector, and returns the eigenvalue.</summary>
    /// <param name="weights">Those of the inner product, in which the eigenvector has unit length.</param>
    public static double Rightmost(ILinearOperator matrix, Block vector, Block weights, int steps, BlockMath math)
    {
        using Arena arena = new();
        Block[] basis = [.. Enumerable.Range(0, steps + 1).Select(_ => arena.Block(vector.Rows))];
        double[,] projected = new double[steps + 1, steps];
        PerMember[] coefficients = new PerMember[steps + 1];
        double Normalize(Block block)
        {
            double length = Math.Sqrt(math.Dot(block, block, weights)[0]);
            math.Combine(block, [block], [length > 0 ? 1 / length : 0]);
            return length;
        }

        math.Copy(basis[0], vector);
        Normalize(basis[0]);
        for (int j = 0; j < steps; j++)
        {
            matrix.Apply(basis[j], basis[j + 1]);
            for (int pass = 0; pass < 2; pass++)
            {
                math.Dots(basis[j + 1], basis.AsSpan(0, j + 1), weights, coefficients);
                for (int i = 0; i <= j; i++)
                    (projected[i, j], coefficients[i]) = (projected[i, j] + coefficients[i][0], -coefficients[i][0]);
                coefficients[j + 1] = 1;
                math.Combine(basis[j + 1], basis.AsSpan(0, j + 2), coefficients);
            }
            projected[j + 1, j] = Normalize(basis[j + 1]);
        }

        (double value, double[] mixture) = Rightmost(projected.AsSpan2D(0, 0, steps, steps));

        // One more application fills the rows that the inner product does not see.
        math.Combine(basis[steps], basis.AsSpan(0, steps), Array.ConvertAll(mixture, share => (PerMember)share));
        matrix.Apply(basis[steps], vector);
        Normalize(vector);
        return value;
    }

    /// <summary>Power iteration, shifted so that the rightmost eigenvalue is the largest.</summary>
    private static (double Value, double[] Vector) Rightmost(ReadOnlySpan2D<double> matrix)
    {
        const int Iterations = 4000;
        double squares = 0, value = 0;
        foreach (double entry in matrix)
            squares += entry * entry;
        double shift = Math.Sqrt(squares);
        double[] x = new double[matrix.Height], y = new double[matrix.Height];
        x[0] = 1;
        for (int iteration = 0; iteration < Iterations && shift > 0; iteration++)
        {
            (value, squares) = (0, 0);
            for (int i = 0; i < x.Length; i++)
            {
                y[i] = shift * x[i];
                for (int j = 0; j < x.Length; j++)
                    y[i] += matrix[i, j] * x[j];
                value += x[i] * (y[i] - shift * x[i]);
                squares += y[i] * y[i];
            }
            for (int i = 0; i < x.Length && squares > 0; i++)
                x[i] = y[i] / Math.Sqrt(squares);
        }
        return (value, x);
    }
}
