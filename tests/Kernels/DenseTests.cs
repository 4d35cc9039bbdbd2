using System.Numerics;
using Plume.Kernels;

namespace Plume.Tests.Kernels;

public sealed unsafe class DenseTests
{
    [Theory]
    [MemberData(nameof(LaneTests.Bits), MemberType = typeof(LaneTests))]
    public void TilesMultiplyExactlyAtEveryRemainderAndStayInBounds(int bits) => Numbers.AtWidth(bits, new Product());

    [Theory]
    [InlineData(128, 1)]
    [InlineData(256, 1)]
    [InlineData(512, 1)]
    [InlineData(128, 3)]
    [InlineData(256, 2)]
    [InlineData(512, 3)]
    public void SweepsMatchEliminationAtEveryRemainder(int bits, int threads)
    {
        using Team team = new(threads);
        Numbers.AtWidth(bits, new Elimination(team));
    }

    [Fact]
    public void AnUnknownThatNoEquationHoldsStaysZero()
    {
        double[] matrix = [2, 0, 0, 0, /**/ 0, 0, 0, 0, /**/ 0, 0, 4, 0];
        fixed (double* start = matrix)
            new Sweep<Lanes256<double>, double>(start, 3, 4).Eliminate(3, Team.Alone);
        Numbers.AssertClose([0.5, 0, 0, 0, /**/ 0, 0, 0, 0, /**/ 0, 0, 0.25, 0], matrix, 1e-20);
    }

    [Fact]
    public void CellMatricesKeepEveryEntryApart()
    {
        using Arena arena = new();
        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            CellMatrices matrices = new(arena, 19, 3, precision);
            for (int i = 0; i < 19 * 9; i++)
                matrices[i / 9, i / 3 % 3, i % 3] = i;
            Assert.All(Enumerable.Range(0, 19 * 9), i => Assert.Equal(i, matrices[i / 9, i / 3 % 3, i % 3]));
            Assert.Throws<ArgumentOutOfRangeException>(() => matrices[matrices.Cells, 0, 0]);
            Assert.Throws<ArgumentOutOfRangeException>(() => matrices[0, 3, 0]);
            Assert.Throws<ArgumentOutOfRangeException>(() => matrices[0, 0, -1]);
        }
    }

    private sealed class Product : ILaneCheck
    {
        public void Run<V, T>()
            where V : unmanaged, ILanes<V, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            // Small integers make every sum exact, in any order.
            Random random = new(4);
            int stride = 10 * V.Count + 3;
            T[] Draw() => [.. Enumerable.Range(0, 15 * stride).Select(_ => T.CreateTruncating(random.Next(-9, 10)))];
            T[] a = Draw(), b = Draw(), start = Draw();
            for (int rows = 0; rows <= 9 * V.Count; rows++)
            {
                for (int columns = 0; columns <= 13; columns++)
                {
                    int depth = random.Next(8);
                    (int down, int across) = random.Next(2) == 0 ? (1, 9) : (17, 1);
                    T[] expected = [.. start], actual = [.. start];
                    for (int j = 0; j < columns; j++)
                    {
                        for (int i = 0; i < Arena.RoundUp(rows, V.Count); i++)
                        {
                            for (int k = 0; k < depth; k++)
                                expected[1 + j * stride + i] += a[k * (stride + 1) + i] * b[k * down + j * across];
                        }
                    }
                    fixed (T* left = a, right = b, target = actual)
                    {
                        Tiles<V, T>.MultiplyAdd(
                            rows, columns, depth, left, stride + 1, new(right, down, across), target + 1, stride);
                    }

                    Assert.True(expected.AsSpan().SequenceEqual(actual), $"{typeof(V)}: {rows} x {columns} x {depth}");
                }
            }
        }
    }

    private sealed class Elimination(Team team) : ILaneCheck
    {
        public void Run<V, T>()
            where V : unmanaged, ILanes<V, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            Random random = new(5);
            for (int pivots = 0; pivots <= 55; pivots++)
                Check<V, T>(random.Matrix(pivots, 3), pivots);
            for (int border = 1; border <= 30; border++)
                Check<V, T>(random.Matrix(border % 14 + border, 3), border % 14);
            Check<V, T>(random.Matrix(131, 3), 101);
        }

        /// <summary>
        /// Column j of [A⁻¹, A⁻¹B; −CA⁻¹, D − CA⁻¹B] is [y; d − Cy], where Ay is a unit vector or a column of B.
        /// </summary>
        private static double[] Swept(double[][] matrix, int pivots)
        {
            double[][] sides =
                [.. matrix.Select(
                    (_, j) => matrix[..pivots].Select((row, i) => j >= pivots ? row[j] : i == j ? 1 : 0).ToArray())];
            return [.. Numbers.Solve([.. matrix[..pivots].Select(row => row[..pivots])], sides)
                .SelectMany((y, j) =>
                    y.Concat(matrix[pivots..].Select(row => (j < pivots ? 0 : row[j]) - Numbers.Dot(y, row))))];
        }

        private void Check<V, T>(double[][] matrix, int pivots)
            where V : unmanaged, ILanes<V, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            // Not-a-number all round shows any use of the padding.
            int size = matrix.Length, stride = Arena.RoundUp(size, V.Count) + V.Count;
            int[] places = [.. Enumerable.Range(0, size * size).Select(i => (i / size + 1) * stride + i % size)];
            T[] storage = [.. Enumerable.Repeat(T.NaN, (size + 2) * stride)];
            for (int i = 0; i < places.Length; i++)
                storage[places[i]] = T.CreateTruncating(matrix[i % size][i / size]);
            fixed (T* start = storage)
                new Sweep<V, T>(start + stride, size, stride).Eliminate(pivots, team);
            double[] actual = Array.ConvertAll(places, place => double.CreateTruncating(storage[place]));
            Numbers.AssertClose(
                Swept(matrix, pivots), actual, sizeof(T) == 4 ? 2e-6 : 1e-14, $"{typeof(V)}: {pivots} of {size}");
            Assert.Equal(storage.Length - places.Length, storage.Count(T.IsNaN));
        }
    }
}
