using Plume.Kernels;
using Plume.Solvers;
using Plume.Tests.Kernels;

namespace Plume.Tests.Solvers;

public sealed class KrylovTests : IDisposable
{
    private const int Rows = 64;

    private static readonly StoppingCriteria Tight = new() { Reduction = 1e-12, MaxIterations = 300 };
    private static readonly MemberOperator Identity = new(x => x);

    private readonly Arena arena = new();
    private readonly Random random = new(8);
    private readonly BlockMath math;

    public KrylovTests() => math = new(Team.Alone, arena);

    /// <summary>GMRES by its restart length; 0 is conjugate gradients.</summary>
    public static TheoryData<int> Methods => [0, 1, 4, 40];

    public void Dispose() => arena.Dispose();

    [Theory]
    [MemberData(nameof(Methods))]
    public void MatchesEliminationAtEachWidth(int method)
    {
        double[][] matrix = Matrix(method);
        Diagonal jacobi = new(math, arena.Filled(Rows, 1, (row, _) => 1 / matrix[row][row]));
        foreach (int width in Numbers.Widths)
        {
            double[][] sides =
                [.. Enumerable.Range(0, width)
                    .Select(m => Array.ConvertAll(random.Vector(Rows), b => b * Math.Pow(100, m - 4)))];
            (KrylovResult result, Block x) = Solve(method, new(matrix), jacobi, sides, Tight);
            Assert.True(result.Converged);
            foreach ((int m, double[] expected) in Numbers.Solve(matrix, sides).Index())
                Numbers.AssertClose(expected, x.Member(m), 1e-10, $"member {m} of {width}");
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void EachMemberTakesAsManyIterationsAsItHasEigenvalues(int method)
    {
        MemberOperator matrix = new(x => [.. x.Select((value, row) => (row + 1) * value)]);
        double[][] sides = [.. Enumerable.Range(0, Numbers.Widths[^1])
            .Select(m => Enumerable.Range(0, Rows).Select(row => row < m % 6 ? 1.0 : 0).ToArray())];
        (KrylovResult result, Block x) = Solve(method, matrix, Identity, sides, Tight with { Reduction = 1e-6 });
        Assert.Equal(new(Math.Min(5, sides.Length - 1), -1), result);
        foreach ((int m, double[] side) in sides.Index())
        {
            Numbers.AssertClose([.. side.Select((value, row) => value / (row + 1))], x.Member(m), 1e-12);
            Assert.Equal(
                m % 6, Solve(method, matrix, Identity, [side], Tight with { Reduction = 1e-6 }).Result.Iterations);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AMemberStopsWhereItWouldAlone(int method)
    {
        // The first member meets only the well-conditioned half, so it waits for the others.
        double Entry(int row) => row < Rows / 2 ? 1 + 0.01 * row : 1 + 0.3 * (row - Rows / 2);
        MemberOperator matrix = new(x => [.. x.Select((value, row) => Entry(row) * value)]);
        double[][] sides = [.. Enumerable.Range(0, Block.NarrowWidth).Select(_ => random.Vector(Rows))];
        Array.Clear(sides[0], Rows / 2, Rows / 2);
        StoppingCriteria loose = Tight with { Reduction = 1e-3 };
        (KrylovResult together, Block x) = Solve(method, matrix, Identity, sides, loose);
        (KrylovResult alone, Block first) = Solve(method, matrix, Identity, sides[..1], loose);
        Assert.True(together.Converged && alone.Iterations < together.Iterations);
        Numbers.AssertClose(first.Member(0), x.Member(0), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AZeroRightSideGivesZeroAtOnce(int method)
    {
        (KrylovResult result, Block x) = Solve(method, new(Matrix(method)), Identity, [new double[Rows]], Tight);
        Assert.Equal(new(0, -1), result);
        Assert.Equal(new double[Rows], x.Member(0));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AMemberThatIsNotFiniteIsNamed(int method)
    {
        foreach (double bad in new[] { double.NaN, double.PositiveInfinity })
        {
            double[][] sides = [.. Enumerable.Range(0, Block.NarrowWidth).Select(_ => random.Vector(Rows))];
            sides[2][17] = bad;
            Assert.Equal(2, Solve(method, new(Matrix(method)), Identity, sides, Tight).Result.FailedMember);
            Assert.Equal(new(0, 0), Solve(method, new(Matrix(method)), Identity, [sides[2]], Tight).Result);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ASolveThatCannotSucceedFails(int method)
    {
        MemberOperator matrix = new(Matrix(method));
        double[][] side = [random.Vector(Rows)];
        KrylovResult stopped = Solve(method, matrix, Identity, side, Tight with { MaxIterations = 3 }).Result;
        Assert.Equal((3, 0), (stopped.Iterations, stopped.FailedMember));
        Assert.False(Solve(method, new(_ => new double[Rows]), Identity, side, Tight).Result.Converged);
        Assert.False(
            Solve(method, matrix, new MemberOperator(x => [double.NaN, .. x[1..]]), side, Tight).Result.Converged);
        Assert.False(Solve(
            method, matrix, Identity, side, new() { Reduction = double.NaN, MaxIterations = 5 }).Result.Converged);
    }

    [Fact]
    public void GmresAllowsThePreconditionerToChange()
    {
        double[][] matrix = Matrix(40), side = [random.Vector(Rows)];
        MemberOperator rough =
            new(x => Array.ConvertAll(Numbers.Solve(matrix, x)[0], value => value * (1 + 0.1 * random.Signed())));
        (KrylovResult result, Block x) = Solve(40, new(matrix), rough, side, Tight);
        Assert.True(result.Converged);
        Assert.InRange(result.Iterations, 5, 14);
        Numbers.AssertClose(Numbers.Solve(matrix, side)[0], x.Member(0), 1e-10);
    }

    [Fact]
    public void GmresLeavesOutTheEquationsOfZeroWeight()
    {
        double[][] matrix = Matrix(40), side = [random.Vector(Rows)];
        StoppingCriteria goal =
            Tight with { ResidualWeights = arena.Filled(Rows, 1, (row, _) => row < 50 ? 1 + row % 3 : 0) };
        (KrylovResult result, Block x) =
            Solve(40, new(matrix), new MemberOperator(r => [.. r[..50], .. new double[14]]), side, goal);
        Assert.True(result.Converged);
        Numbers.AssertClose(
            [.. Numbers.Solve([.. matrix[..50].Select(row => row[..50])], side)[0], .. new double[14]], x.Member(0),
            1e-10);
    }

    [Fact]
    public void GmresStopsAtTheErrorThatWasAskedFor()
    {
        double[][] matrix = Matrix(40), side = [random.Vector(Rows)];
        Diagonal jacobi = new(math, arena.Filled(Rows, 1, (row, _) => 1 / matrix[row][row]));
        (KrylovResult result, Block x) = Solve(40, new(matrix), jacobi, side, Tight with { Error = 1e-4 });
        double[] error = [.. Numbers.Solve(matrix, side)[0].Zip(x.Member(0), (exact, found) => exact - found)];
        Assert.True(result.Converged);
        Assert.InRange(Math.Sqrt(Numbers.Dot(error, error)), 1e-6, 2e-4);
    }

    private double[][] Matrix(int method)
    {
        double[][] matrix = random.Matrix(Rows, 1.5);
        return method > 0 ? matrix : Array.ConvertAll(matrix, row => Numbers.Multiply(matrix, row));
    }

    private (KrylovResult Result, Block X) Solve(
        int method, MemberOperator matrix, ILinearOperator preconditioner, double[][] sides, StoppingCriteria goal)
    {
        Block b = arena.Holding(sides), x = arena.Filled(Rows, sides.Length, (_, _) => double.NaN);
        int widest = Numbers.Widths[^1];
        KrylovResult result = method == 0
            ? new ConjugateGradients(math, arena, 2 * Rows, widest).Solve(matrix, preconditioner, b, x, goal)
            : new Gmres(math, arena, 2 * Rows, widest, method).Solve(matrix, preconditioner, b, x, goal);
        return (result, x);
    }
}
