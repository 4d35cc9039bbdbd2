namespace Plume.Assembly;

/// <summary>
/// A polynomial in the barycentric coordinates. Each term lists its factors: (2, [0, 1, 1]) is 2 λ₀ λ₁².
/// </summary>
internal sealed class Polynomial(params (double Coefficient, int[] Factors)[] terms)
{
    public double At(ReadOnlySpan<double> barycentric)
    {
        double sum = 0;
        foreach ((double coefficient, int[] factors) in terms)
        {
            double product = coefficient;
            foreach (int factor in factors)
                product *= barycentric[factor];
            sum += product;
        }
        return sum;
    }

    /// <summary>Along a reference axis, on which λ(axis + 1) grows as λ₀ falls.</summary>
    public Polynomial Derivative(int axis)
    {
        List<(double, int[])> derived = [];
        foreach ((double coefficient, int[] factors) in terms)
        {
            for (int i = 0; i < factors.Length; i++)
            {
                if (factors[i] == 0 || factors[i] == axis + 1)
                {
                    derived.Add(
                        (factors[i] == 0 ? -coefficient : coefficient, [.. factors[..i], .. factors[(i + 1)..]]));
                }
            }
        }
        return new([.. derived]);
    }
}
