using Plume.Kernels;

namespace Plume.Tests.Kernels;

/// <summary>The data are small integers, so every result is exact.</summary>
public sealed class BlockMathTests : IDisposable
{
    private readonly Arena arena = new();
    private readonly Random random = new(6);

    public static TheoryData<int, int> Shapes =>
        new() { { 16, 1 }, { 48, 3 }, { 528, 1 }, { 528, 2 }, { 8208, 1 }, { 8208, 2 }, { 8240, 3 } };

    public void Dispose() => arena.Dispose();

    [Theory]
    [MemberData(nameof(Shapes))]
    public void CombinesWithEachMembersCoefficients(int rows, int threads) => AtEachWidth(threads, (math, width) =>
    {
        Block x = Draw(rows, width), y = Draw(rows, width), whole = Draw(rows + 32, width);
        Block target = whole.Slice(16, rows);
        Block expected = arena.Filled(whole.Rows, width, (row, m) =>
            row < 16 || row >= rows + 16
                ? whole[row, m]
                : (m + 1) * x[row - 16, m] - 2 * whole[row, m] + (3 - m) * y[row - 16, m]);
        math.Combine(target, [x, target, y], [Numbers.Each(width, m => m + 1), -2, Numbers.Each(width, m => 3 - m)]);
        AssertSame(expected, whole);

        target.Span.Fill(double.NaN);
        math.Copy(target, x);
        AssertSame(x, target);
        target.Span.Fill(double.NaN);
        math.Clear(target);
        AssertSame(arena.Block(rows, width), target);
    });

    [Theory]
    [MemberData(nameof(Shapes))]
    public void RelaxesInOnePass(int rows, int threads) => AtEachWidth(threads, (math, width) =>
    {
        Block x = Draw(rows, width), y = Draw(rows, width), target = Draw(rows, width), weights = Draw(rows, 1);
        Block expected =
            arena.Filled(rows, width, (row, m) => target[row, m] + 3 * weights[row, 0] * (x[row, m] - y[row, m]));
        math.Relax(target, target, 3, weights, x, y);
        AssertSame(expected, target);
    });

    [Theory]
    [MemberData(nameof(Shapes))]
    public void TakesInnerProductsByMember(int rows, int threads) => AtEachWidth(threads, (math, width) =>
    {
        Block x = Draw(rows, width), y = Draw(rows, width), weights = Draw(rows, 1);
        void AssertSums(Func<int, int, double> term, PerMember actual)
        {
            PerMember expected = Numbers.Each(width, m => Enumerable.Range(0, rows).Sum(row => term(row, m)));
            Assert.Equal<double>(expected[..], actual[..]);
        }

        PerMember[] products = new PerMember[3];
        math.Dots(x, [y, default, x], weights, products);
        AssertSums((row, m) => weights[row, 0] * x[row, m] * y[row, m], products[0]);
        AssertSums((row, m) => weights[row, 0] * x[row, m], products[1]);
        AssertSums((row, m) => weights[row, 0] * x[row, m] * x[row, m], products[2]);
        AssertSums((row, m) => x[row, m] * y[row, m], math.Dot(x, y));
        AssertSums((row, m) => x[row, m], math.Sum(x));
        AssertSums((row, m) => x[row, m], math.Dot(x, y.Slice(0, 0), weights.Slice(0, 0)));
    });

    [Theory]
    [MemberData(nameof(Shapes))]
    public void MixesRowsAndMembers(int rows, int threads) => AtEachWidth(threads, (math, width) =>
    {
        Block x = Draw(rows, width), shared = Draw(rows, 1), target = Draw(rows, width);
        PerMember factors = Numbers.Each(width, m => 2 * m - 3);
        math.ScaleRows(target, x, shared);
        AssertSame(arena.Filled(rows, width, (row, m) => shared[row, 0] * x[row, m]), target);
        math.AddShared(target, x, shared, factors);
        AssertSame(arena.Filled(rows, width, (row, m) => x[row, m] + factors[m] * shared[row, 0]), target);
        Block sums = arena.Filled(
            rows, 1, (row, _) => shared[row, 0] + Enumerable.Range(0, width).Sum(m => factors[m] * x[row, m]));
        math.AddMembers(shared, x, factors);
        AssertSame(sums, shared);
    });

    [Fact]
    public void RefusesBlocksOfAnotherShape()
    {
        BlockMath math = new(Team.Alone, arena);
        Block x = Draw(32, 1), shorter = Draw(16, 1), wider = Draw(32, Block.NarrowWidth);
        Assert.All<Action>(
            [
                () => math.Copy(x, shorter),
                () => math.Copy(wider, x),
                () => math.Combine(x, [x, x], [1]),
                () => math.Dot(x, shorter),
                () => math.Dot(wider, wider, wider),
                () => math.Dots(x, new Block[BlockMath.MaxTerms + 1], default, new PerMember[BlockMath.MaxTerms + 1]),
                () => math.ScaleRows(x, x, shorter),
                () => math.AddShared(wider, wider, wider, 1),
                () => math.AddMembers(shorter, wider, 1),
            ],
            call => Assert.ThrowsAny<ArgumentException>(call));
    }

    private static void AssertSame(Block expected, Block actual) =>
        Numbers.AssertClose(expected.Span.ToArray(), actual.Span.ToArray(), 0, $"width {expected.Width}");

    private void AtEachWidth(int threads, Action<BlockMath, int> check)
    {
        using Team team = new(threads);
        BlockMath math = new(team, arena);
        foreach (int width in Numbers.Widths)
            check(math, width);
    }

    private Block Draw(int rows, int width) => arena.Filled(rows, width, (_, _) => random.Next(-9, 10));
}
