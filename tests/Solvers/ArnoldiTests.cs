using Plume.Kernels;
using Plume.Solvers;
using Plume.Tests.Kernels;

namespace Plume.Tests.Solvers;

public sealed class ArnoldiTests
{
    [Fact]
    public void FindsTheRightmostEigenvalueAndNotTheLargest() =>
        Check([2, -5, 1, .. Enumerable.Range(1, 45).Select(k => 0.5 / k)], steps: 24);

    [Fact]
    public void TellsCloseEigenvaluesApartBesideALargeNegativeOne() => Check([1, 0.99, -200, 0.5, 0.2, 0.1], steps: 6);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(9)]
    public void CopesWithFewerUnknownsThanSteps(int size) =>
        Check([.. Enumerable.Range(1, size).Select(k => 1.0 / k)], steps: 24);

    [Fact]
    public void ASpectrumMayBeNegative() => Check([-1, -2, -4], steps: 24);

    /// <param name="spectrum">The rightmost first.</param>
    private static void Check(double[] spectrum, int steps)
    {
        // The last row follows from the first, and the inner product does not see it.
        const int Rows = 64;
        int size = spectrum.Length;
        Random random = new(9);
        double[][] eigenvectors = random.Matrix(size, 2);
        MemberOperator matrix = new(x =>
        {
            double[] y = Numbers.Multiply(
                eigenvectors, [.. Numbers.Solve(eigenvectors, x)[0].Zip(spectrum, (c, value) => c * value)]);
            return [.. y, .. new double[Rows - size - 1], 3 * x[0]];
        });
        using Arena arena = new();
        Block vector = arena.Filled(Rows, 1, (row, _) => row < size ? random.Signed() : 0);
        Block weights = arena.Filled(Rows, 1, (row, _) => row < size ? 1 + row % 3 : 0);

        Assert.Equal(spectrum[0], Arnoldi.Rightmost(matrix, vector, weights, steps, new(Team.Alone, arena)), 1e-9);
        double[] expected =
        [
            .. eigenvectors.Select(row => row[0]), .. new double[Rows - size - 1], 3 * eigenvectors[0][0] / spectrum[0],
        ];
        double length = Math.Sqrt(expected.Select((value, row) => weights[row, 0] * value * value).Sum());
        Numbers.AssertClose(
            Array.ConvertAll(expected, value => value / length * Math.Sign(vector[0, 0])), vector.Member(0), 1e-7);
    }
}
