using Plume.Kernels;
using Plume.Solvers;
using Plume.Tests.Kernels;

namespace Plume.Tests.Solvers;

public sealed class NewtonTests
{
    private const int Rows = 16;

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-9)]
    [InlineData(0)]
    public void ConvergesQuadraticallyToTheToleranceOrToRoundOff(double tolerance)
    {
        Equations cubes = new((row, x) => x * x * x - 2 - 0.1 * row, x => 3 * x * x);
        (NewtonResult result, double[] x) = Solve(cubes, 2, tolerance);
        Assert.True(result.Converged);
        Assert.InRange(result.Iterations, 3, 9);
        Assert.Equal(result.Iterations, cubes.Sizes.Count);
        Numbers.AssertClose(
            [.. Enumerable.Range(0, Rows).Select(row => Math.Cbrt(2 + 0.1 * row))], x, Math.Max(tolerance, 1e-15));
        Assert.All(
            cubes.Sizes.Zip(cubes.Sizes.Skip(1)),
            sizes => Assert.True(sizes.Second < 3 * sizes.First * sizes.First + 1e-15));
    }

    [Fact]
    public void ShortensAStepThatLeavesTheDomain()
    {
        // From 5 the whole step ends at −3.
        (NewtonResult result, double[] x) = Solve(new((_, x) => Math.Log(x), x => 1 / x), 5, 1e-10);
        Assert.True(result.Converged);
        Assert.All(x, value => Assert.Equal(1, value, 1e-10));
    }

    [Fact]
    public void ASolutionIsAcceptedAtOnce() =>
        Assert.Equal(new(true, 1), Solve(new((_, x) => x - 3, _ => 1), 3, 1e-10).Result);

    [Fact]
    public void GivesUpEarlyWhenThereIsNoRoot()
    {
        NewtonResult result = Solve(new((_, x) => x * x + 1, x => 2 * x), 0.7, 1e-10).Result;
        Assert.False(result.Converged);
        Assert.InRange(result.Iterations, 1, 10);
    }

    [Fact]
    public void FailsWithTheLinearSolveOrTheResidual()
    {
        Assert.Equal(new(false, 1), Solve(new((_, x) => x * x - 1, x => 2 * x), 0, 1e-10).Result);
        Assert.Equal(new(false, 1), Solve(new((_, _) => double.NaN, _ => 1), 1, 1e-10).Result);
    }

    [Fact]
    public void StopsAtTheIterationLimit() =>
        Assert.Equal(new(false, 30), Solve(new((_, x) => Math.Exp(x), Math.Exp), 0, 1e-10).Result);

    private static (NewtonResult Result, double[] X) Solve(Equations equations, double start, double tolerance)
    {
        using Arena arena = new();
        Block x = arena.Filled(Rows, 1, (_, _) => start);
        return (new Newton(new(Team.Alone, arena), arena, Rows).Solve(equations, x, tolerance, 30), x.Member(0));
    }

    /// <summary>One scalar equation in each row.</summary>
    private sealed class Equations(Func<int, double, double> function, Func<double, double> derivative)
        : INonlinearSystem
    {
        private double[] point = [];

        public List<double> Sizes { get; } = [];

        public void Rescale(Block x) => Assert.Equal(point, x.Member(0));

        public void Residual(Block x, Block residual)
        {
            point = x.Member(0);
            for (int row = 0; row < Rows; row++)
                residual[row, 0] = function(row, point[row]);
        }

        public double ResidualNorm(Block residual) => Math.Sqrt(residual.Member(0).Average(value => value * value));

        public bool SolveLinearized(Block residual, Block step, double reduction)
        {
            for (int row = 0; row < Rows; row++)
                step[row, 0] = residual[row, 0] / derivative(point[row]);
            return point.All(x => derivative(x) != 0);
        }

        public double RelativeSize(Block step) => ResidualNorm(step);

        public void Iterated(double relativeSize) => Sizes.Add(relativeSize);
    }
}
