using System.Numerics;
using Plume.Kernels;
using Plume.Solvers;

namespace Plume.Tests.Solvers;

public sealed class ModeSearchTests
{
    /// <summary>Hundreds of modes that decay lie nearer to 0 than the one that matters.</summary>
    private static readonly Complex[] Crowd =
        [.. Enumerable.Range(1, 319).Select(k => new Complex(-5 - k * k / 50.0, k % 3 * 7 * Math.Sqrt(k)))];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(40)]
    public void ATridiagonalToeplitzMatrixHasItsKnownEigenvalues(int size)
    {
        double[][] matrix = [.. Enumerable.Range(0, size).Select(row =>
            Enumerable.Range(0, size).Select(column => (column - row) switch { 0 => 3.0, 1 => 1, -1 => -1, _ => 0 })
                .ToArray())];

        Complex[] values = [.. Hessenberg.Eigenvalues(matrix).OrderByDescending(value => value.Imaginary)];

        Assert.Equal((size + 1) / 2, values.Length);
        foreach ((int k, Complex value) in values.Index())
        {
            Assert.Equal(0, (value - new Complex(3, 2 * Math.Cos(Math.PI * (k + 1) / (size + 1)))).Magnitude, 1e-12);
            Complex[] x = Hessenberg.Eigenvector(matrix, value);
            Assert.All(matrix.Index(), row => Assert.Equal(
                0, row.Item.Zip(x, (a, b) => a * b).Aggregate(-value * x[row.Index], Complex.Add).Magnitude, 1e-10));
        }
    }

    [Theory]
    [InlineData(2, 900)]
    [InlineData(0.3, 1900)]
    [InlineData(-2, 400)]
    [InlineData(40, 0)]
    [InlineData(1e-3, 0)]
    [InlineData(-1e-3, 0)]
    public void FindsTheRightmostModeBehindACrowd(double growth, double frequency)
    {
        Spectrum found = Search([.. Crowd, new(growth, frequency)], maxSteps: 500);

        Assert.True(found.IsCertain);
        Assert.Equal(growth, found.Values[0].Real, 0.01 * Math.Abs(growth));
        Assert.Equal(frequency, found.Values[0].Imaginary, 0.1);
    }

    [Fact]
    public void ASearchThatIsCutShortSaysThatItIsUnsure() =>
        Assert.False(Search([.. Crowd, new(-0.1, 1900)], maxSteps: 8).IsCertain);

    private static Spectrum Search(Complex[] rates, int maxSteps)
    {
        using Arena arena = new();
        Block New() => arena.Block(2 * rates.Length);
        Block start = New(), weights = New();
        weights.Span.Fill(1);
        Random random = new(1);
        foreach (ref double value in start.Span)
            value = random.NextDouble() - 0.5;
        return new ModeSearch(new Pairs(rates, weights), New(), new(Team.Alone, arena))
            .Find(new(Shift: 600, Reach: 2000, Part: 4e-5, Accuracy: 0.003, maxSteps), start, New());
    }

    /// <summary>Each pair of rows is a complex number that changes at its own rate.</summary>
    private sealed class Pairs(Complex[] rates, Block weights) : IPencil
    {
        private double sigma;

        public Block Weights => weights;

        public void Shift(double shift) => sigma = shift;

        public void Apply(Block x, Block y)
        {
            for (int i = 0; i < rates.Length; i++)
            {
                Complex z = sigma * new Complex(x.Span[2 * i], x.Span[2 * i + 1]) / (sigma - rates[i]);
                y.Span[2 * i] = z.Real;
                y.Span[2 * i + 1] = z.Imaginary;
            }
        }
    }
}
