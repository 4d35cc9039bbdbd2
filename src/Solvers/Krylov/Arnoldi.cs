using CommunityToolkit.HighPerformance;

namespace Plume.Solvers;

/// <summary>Arnoldi's method for the rightmost eigenvalue of an operator whose leading eigenvalues are real.</summary>
internal static class Arnoldi
{
    /// <summary>About 500 ε. If orthogonalisation shrinks a vector so far, the basis is complete.</summary>
    private const double Breakdown = 1e-13;

    /// <summary>Replaces the start vector by the eigenvector, and returns the eigenvalue.</summary>
    /// <param name="weights">Those of the inner product, in which the eigenvector has unit length.</param>
    public static double Rightmost(ILinearOperator matrix, Block vector, Block weights, int steps, BlockMath math)
    {
        using Arena arena = new();
        Block[] basis = [.. Enumerable.Range(0, steps + 1).Select(_ => arena.Block(vector.Rows))];
        double[,] projected = new double[steps + 1, steps];
        PerMember[] coefficients = new PerMember[steps + 1];
        double Length(Block block) => Math.Sqrt(math.Dot(block, block, weights)[0]);
        double Normalize(Block block)
        {
            double length = Length(block);
            math.Combine(block, [block], [length > 0 ? 1 / length : 0]);
            return length;
        }

        math.Copy(basis[0], vector);
        Normalize(basis[0]);
        for (int j = 0; j < steps; j++)
        {
            matrix.Apply(basis[j], basis[j + 1]);
            double whole = Length(basis[j + 1]);
            for (int pass = 0; pass < 2; pass++)
            {
                math.Dots(basis[j + 1], basis.AsSpan(0, j + 1), weights, coefficients);
                for (int i = 0; i <= j; i++)
                {
                    projected[i, j] += coefficients[i][0];
                    coefficients[i] = -coefficients[i][0];
                }
                coefficients[j + 1] = 1;
                math.Combine(basis[j + 1], basis.AsSpan(0, j + 2), coefficients);
            }
            projected[j + 1, j] = Normalize(basis[j + 1]);
            if (projected[j + 1, j] <= Breakdown * whole)
                steps = j + 1;
        }

        (double value, double[] ritz) = Rightmost(projected.AsSpan2D(0, 0, steps, steps));

        // One more application fills the rows that the inner product does not see.
        math.Combine(basis[steps], basis.AsSpan(0, steps), Array.ConvertAll(ritz, entry => (PerMember)entry));
        matrix.Apply(basis[steps], vector);
        Normalize(vector);
        return value;
    }

    /// <summary>
    /// Power iteration, shifted so that the rightmost eigenvalue is the largest. Squaring the matrix doubles the
    /// iterations.
    /// </summary>
    private static (double Value, double[] Vector) Rightmost(ReadOnlySpan2D<double> matrix)
    {
        // 2³² iterations separate eigenvalues that differ by 1e-8 of the norm.
        const int Squarings = 32;
        int size = matrix.Height;
        double[,] power = matrix.ToArray();
        double norm = Math.Sqrt(SumOfSquares(power)), shift = norm > 0 ? 2 * norm : 1;
        for (int i = 0; i < size; i++)
            power[i, i] += shift;
        for (int squaring = 0; squaring < Squarings; squaring++)
            power = ScaledSquare(power);

        double[] x = [.. Enumerable.Range(0, size).Select(i => power[i, 0])];
        double length = Math.Sqrt(x.Sum(entry => entry * entry)), value = 0;
        x = Array.ConvertAll(x, entry => entry / length);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                value += x[i] * matrix[i, j] * x[j];
        }
        return (value, x);
    }

    private static double[,] ScaledSquare(double[,] matrix)
    {
        int size = matrix.GetLength(0);
        double scale = 1 / SumOfSquares(matrix);
        double[,] square = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < size; k++)
            {
                for (int j = 0; j < size; j++)
                    square[i, j] += scale * matrix[i, k] * matrix[k, j];
            }
        }
        return square;
    }

    private static double SumOfSquares(double[,] matrix)
    {
        double sum = 0;
        foreach (double entry in matrix)
            sum += entry * entry;
        return sum;
    }
}
