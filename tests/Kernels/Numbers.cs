using System.Numerics;
using Plume.Kernels;

namespace Plume.Tests.Kernels;

/// <summary>A check that is written once for every vector width and precision.</summary>
internal interface ILaneCheck
{
    void Run<V, T>()
        where V : unmanaged, ILanes<V, T>
        where T : unmanaged, IFloatingPointIeee754<T>;
}

/// <summary>Random data, comparisons and plain dense algebra for the numerical tests.</summary>
internal static class Numbers
{
    public static int[] Widths { get; } = [.. new[] { 1, Block.NarrowWidth, 2 * Simd.Doubles }.Distinct()];

    /// <summary>A width that the processor lacks runs in software.</summary>
    public static void AtWidth(int bits, ILaneCheck check)
    {
        Action[] runs = bits switch
        {
            128 => [check.Run<Lanes128<float>, float>, check.Run<Lanes128<double>, double>],
            256 => [check.Run<Lanes256<float>, float>, check.Run<Lanes256<double>, double>],
            _ => [check.Run<Lanes512<float>, float>, check.Run<Lanes512<double>, double>],
        };
        Array.ForEach(runs, run => run());
    }

    public static double Signed(this Random random) => 2 * random.NextDouble() - 1;

    public static double[] Vector(this Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => random.Signed())];

    /// <summary>A matrix by rows, whose eigenvalues lie within about 0.6 of the diagonal.</summary>
    public static double[][] Matrix(this Random random, int size, double diagonal) => [.. Enumerable.Range(0, size)
        .Select(i =>
            random.Vector(size).Select((entry, j) => entry / Math.Sqrt(size) + (i == j ? diagonal : 0)).ToArray())];

    public static Block Filled(this Arena arena, int rows, int width, Func<int, int, double> entry)
    {
        Block block = arena.Block(rows, width);
        for (int i = 0; i < rows * width; i++)
            block.Span[i] = entry(i / width, i % width);
        return block;
    }

    public static Block Holding(this Arena arena, params double[][] members) =>
        arena.Filled(members[0].Length, members.Length, (row, member) => members[member][row]);

    public static double[] Member(this Block block, int member) =>
        [.. Enumerable.Range(0, block.Rows).Select(row => block[row, member])];

    public static PerMember Each(int width, Func<int, double> value)
    {
        PerMember values = default;
        for (int member = 0; member < width; member++)
            values.Set(member, width, value(member));
        return values;
    }

    /// <summary>The tolerance is relative to the largest expected value.</summary>
    public static void AssertClose(double[] expected, double[] actual, double tolerance, string what = "")
    {
        Assert.Equal(expected.Length, actual.Length);
        double allowed = tolerance * expected.Select(Math.Abs).DefaultIfEmpty().Max();
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= allowed))
                Assert.Fail($"{what}: entry {i} is {actual[i]}, not {expected[i]} within {allowed}");
        }
    }

    public static double Dot(double[] x, double[] y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    public static double[] Multiply(double[][] matrix, double[] x) => Array.ConvertAll(matrix, row => Dot(row, x));

    /// <summary>Gaussian elimination with row exchanges, for several right-hand sides.</summary>
    public static double[][] Solve(double[][] matrix, params double[][] sides)
    {
        int n = matrix.Length;
        double[][] rows = [.. matrix.Select(double[] (row, i) => [.. row, .. sides.Select(side => side[i])])];
        for (int k = 0; k < n; k++)
        {
            int largest = Enumerable.Range(k, n - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[largest]) = (rows[largest], rows[k]);
            double[] pivot = rows[k];
            foreach (double[] row in rows)
            {
                if (row == pivot || row[k] == 0)
                    continue;
                double ratio = row[k] / pivot[k];
                for (int j = k; j < row.Length; j++)
                    row[j] -= ratio * pivot[j];
            }
        }
        return [.. sides.Select((_, side) => rows.Select((row, i) => row[n + side] / row[i]).ToArray())];
    }
}
