using System.Numerics;

namespace Plume.Solvers;

/// <summary>
/// Shows where an operator has no eigenvalue. Arnoldi's vectors are pₖ(A) v. If μ is an eigenvalue whose left vector of
/// length 1 has the part c of v, then |c|² Σ |pₖ(μ)|² ≤ 1 by Bessel's inequality. A random v has some part of each.
/// </summary>
internal sealed class Exclusion(Complex[] points)
{
    /// <summary>By degree: the real parts at all points, then the imaginary ones.</summary>
    private readonly List<Vector<double>[]> values = [Pack([.. points.Select(_ => Complex.One)])];

    private readonly Vector<double>[] places = Pack(points);
    private readonly double[] sums = [.. points.Select(_ => 1.0)];

    /// <summary>The greatest part of the start that a mode at a point can have.</summary>
    public double Part(int point) => 1 / Math.Sqrt(sums[point]);

    /// <summary>Follows a step of Arnoldi's method.</summary>
    public void Add(double[] column)
    {
        int half = places.Length / 2;
        Vector<double>[] last = values[^1], next = new Vector<double>[places.Length];
        for (int i = 0; i < half; i++)
        {
            next[i] = places[i] * last[i] - places[half + i] * last[half + i];
            next[half + i] = places[i] * last[half + i] + places[half + i] * last[i];
        }

        for (int degree = 0; degree < values.Count; degree++)
        {
            Vector<double>[] known = values[degree];
            for (int i = 0; i < next.Length; i++)
                next[i] -= column[degree] * known[i];
        }

        for (int i = 0; i < next.Length; i++)
            next[i] /= column[^1];
        values.Add(next);
        for (int point = 0; point < sums.Length; point++)
        {
            (int i, int lane) = Math.DivRem(point, Vector<double>.Count);
            sums[point] += next[i][lane] * next[i][lane] + next[half + i][lane] * next[half + i][lane];
        }
    }

    private static Vector<double>[] Pack(Complex[] numbers)
    {
        IEnumerable<Vector<double>> Of(Func<Complex, double> part) => numbers.Select(part).Chunk(Vector<double>.Count)
            .Select(lanes => new Vector<double>([.. lanes, .. new double[Vector<double>.Count]]));
        return [.. Of(number => number.Real), .. Of(number => number.Imaginary)];
    }
}
