using System.Numerics;

namespace Plume.Solvers;

/// <summary>The eigenvalues and eigenvectors of a small real upper Hessenberg matrix, which is given by rows.</summary>
internal static class Hessenberg
{
    private const double Epsilon = 2.3e-16;

    /// <summary>A pair of values takes about four sweeps. Every tenth has a shift that breaks cycles.</summary>
    private const int MaxSweeps = 100, OddSweep = 10;

    /// <summary>By Francis's double-shift QR steps. Of a conjugate pair, it gives the upper one.</summary>
    public static List<Complex> Eigenvalues(double[][] matrix)
    {
        double[][] h = Array.ConvertAll(matrix, row => row.ToArray());
        double negligible = Epsilon * h.Max(row => row.Max(Math.Abs));
        List<Complex> values = [];
        for (int last = h.Length - 1, sweeps = 0; last >= 0;)
        {
            int first = last;
            while (first > 0 && Math.Abs(h[first][first - 1]) > negligible)
                first--;
            if (first == last)
            {
                values.Add(h[last][last]);
                last--;
                sweeps = 0;
                continue;
            }

            double mean = (h[last - 1][last - 1] + h[last][last]) / 2, half = mean - h[last][last];
            double discriminant = half * half + h[last - 1][last] * h[last][last - 1];
            if (first == last - 1 || ++sweeps > MaxSweeps)
            {
                double root = Math.Sqrt(Math.Abs(discriminant));
                values.AddRange(discriminant < 0 ? [new(mean, root)] : [mean + root, mean - root]);
                last -= 2;
                sweeps = 0;
                continue;
            }

            mean += sweeps % OddSweep == 0 ? Math.Abs(h[last][last - 1]) + Math.Abs(h[last - 1][last - 2]) : 0;
            ChaseBulge(h, first, last, 2 * mean, mean * mean - discriminant);
        }

        return values;
    }

    /// <summary>By a step of inverse iteration. It has length 1, and its real part is as long as can be.</summary>
    public static Complex[] Eigenvector(double[][] matrix, Complex value)
    {
        int size = matrix.Length;
        Complex[][] rows = Array.ConvertAll(matrix, row => Array.ConvertAll(row, entry => (Complex)entry));
        for (int i = 0; i < size; i++)
            rows[i][i] -= value;
        Complex Pivot(int i) => rows[i][i] + (rows[i][i] == 0 ? Epsilon * (1 + value.Magnitude) : 0);
        for (int i = 0; i < size - 1; i++)
        {
            if (rows[i + 1][i].Magnitude > rows[i][i].Magnitude)
                (rows[i], rows[i + 1]) = (rows[i + 1], rows[i]);
            Complex ratio = rows[i + 1][i] / Pivot(i);
            for (int j = i + 1; j < size; j++)
                rows[i + 1][j] -= ratio * rows[i][j];
        }

        Complex[] vector = new Complex[size];
        Complex squares = 0;
        for (int i = size - 1; i >= 0; i--)
        {
            Complex sum = 1;
            for (int j = i + 1; j < size; j++)
                sum -= rows[i][j] * vector[j];
            vector[i] = sum / Pivot(i);
            squares += vector[i] * vector[i];
        }

        double length = Math.Sqrt(vector.Sum(entry => entry.Real * entry.Real + entry.Imaginary * entry.Imaginary));
        Complex factor = Complex.FromPolarCoordinates(1 / length, -squares.Phase / 2);
        return Array.ConvertAll(vector, entry => factor * entry);
    }

    /// <summary>One step on a diagonal block, with two shifts of this sum and product.</summary>
    private static void ChaseBulge(double[][] h, int first, int last, double sum, double product)
    {
        double corner = h[first][first], below = h[first + 1][first];
        double x = corner * (corner - sum) + h[first][first + 1] * below + product;
        double y = below * (corner + h[first + 1][first + 1] - sum), z = below * h[first + 2][first + 1];
        for (int k = first; k < last; k++)
        {
            // The last reflection has two rows. Its third is the second again, with no weight.
            int third = Math.Min(k + 2, last);
            double[] a = h[k], b = h[k + 1], c = h[third];
            if (k > first)
            {
                x = a[k - 1];
                y = b[k - 1];
                z = k + 2 <= last ? c[k - 1] : 0;
            }

            double length = Math.CopySign(Math.Sqrt(x * x + y * y + z * z), x);
            if (length == 0)
                continue;
            double v = y / (x + length), w = z / (x + length), scale = (x + length) / length;
            for (int j = Math.Max(k - 1, first); j <= last; j++)
                Reflect(ref a[j], ref b[j], ref c[j], v, w, scale);
            for (int i = first; i <= Math.Min(k + 3, last); i++)
                Reflect(ref h[i][k], ref h[i][k + 1], ref h[i][third], v, w, scale);
        }
    }

    private static void Reflect(ref double a, ref double b, ref double c, double v, double w, double scale)
    {
        double along = scale * (a + v * b + w * c);
        a -= along;
        b -= along * v;
        c -= along * w;
    }
}
