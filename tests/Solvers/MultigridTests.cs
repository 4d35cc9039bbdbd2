using Plume.Kernels;
using Plume.Solvers;
using Plume.Tests.Kernels;

namespace Plume.Tests.Solvers;

public sealed class MultigridTests : IDisposable
{
    private readonly Arena arena = new();
    private readonly Random random = new(5);
    private readonly BlockMath math;

    public MultigridTests() => math = new(Team.Alone, arena);

    public void Dispose() => arena.Dispose();

    [Fact]
    public void SparseProductsAndTransposesMatchDenseOnes()
    {
        double[][] a = Scattered(48, 16), b = Scattered(16, 32);
        SparseMatrix left = Sparse(a), right = Sparse(b);
        SparseMatrix product = left.Times(right), rewritten = product.WithSamePattern();
        rewritten.SetProduct(left, right, new double[32]);
        Assert.Equal(product.Values, rewritten.Values);
        foreach (int width in Numbers.Widths)
        {
            Block x = Noise(32, width), addend = Noise(48, width), y = Noise(48, width), back = Noise(16, width);
            product.Multiply(x, y, Team.Alone, -2, addend);
            left.Transpose().Multiply(y, back, Team.Alone);
            for (int m = 0; m < width; m++)
            {
                double[] expected = [.. Numbers.Multiply(a, Numbers.Multiply(b, x.Member(m)))
                    .Zip(addend.Member(m), (p, q) => q - 2 * p)];
                Numbers.AssertClose(expected, y.Member(m), 1e-13);
                double[] transposed =
                    [.. Enumerable.Range(0, 16).Select(j => Numbers.Dot([.. a.Select(row => row[j])], expected))];
                Numbers.AssertClose(transposed, back.Member(m), 1e-13);
            }
        }
    }

    [Fact]
    public void CellMatricesAreSummedWithoutTheRowsLeftOut()
    {
        CellSum sum = new([-1, 0, 0, 1], 2, 2);
        CellMatrices cells = new(arena, 2, 2, Precision.Double);
        for (int k = 0; k < 8; k++)
            cells[k / 4, k / 2 % 2, k % 2] = k + 1;
        sum.Fill(cells, sum.Matrix);
        Assert.Equal([4 + 5, 6, 7, 8], sum.Matrix.Values);
        Assert.Equal([0, 2, 1, 3], sum.Matrix.Mirrors());
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1e-3, 1, 0)]
    [InlineData(1, 1e4, 0)]
    [InlineData(1, 1, 40)]
    public void FewIterationsSolveOnAnyGridAtEveryWidth(double anisotropy, double jump, double wind)
    {
        foreach ((int side, int width) in new[] { (32, Numbers.Widths[^1]), (128, 1) })
        {
            SparseMatrix matrix = Grid(side, anisotropy, jump, wind);
            SparseMatrix diffusion = Grid(side, anisotropy, jump, 0);
            AlgebraicMultigrid cycle = new(matrix, diffusion, new int[matrix.Rows], width, math, Team.Alone, arena);
            cycle.Refresh();
            Block exact = Noise(matrix.Rows, width), b = Noise(matrix.Rows, width), x = Noise(matrix.Rows, width);
            matrix.Multiply(exact, b, Team.Alone);
            KrylovResult result = new Gmres(math, arena, matrix.Rows, width)
                .Solve(new Product(matrix), cycle, b, x, new() { Reduction = 1e-12, MaxIterations = 22 });
            Assert.True(result.Converged, $"{side} cells a side");
            Numbers.AssertClose(exact.Member(width - 1), x.Member(width - 1), 1e-6);
        }
    }

    [Fact]
    public void ChebyshevDampsItsIntervalByThePolynomialsBound()
    {
        double[] eigenvalues = [.. Enumerable.Range(0, 16).Select(i => 0.5 + i / 10.0)];
        Block ones = arena.Filled(16, 1, (_, _) => 1), x = Noise(16, 1);
        new Chebyshev(new Diagonal(math, arena.Holding(eigenvalues)), ones, 0.5, 2, 3, math).Solve(
            ones, x, Noise(16, 1));
        double worst = eigenvalues.Select((value, i) => Math.Abs(1 - value * x[i, 0])).Max();
        Assert.Equal(1 / Math.Cosh(3 * Math.Acosh(2.5 / 1.5)), worst, 1e-12);
    }

    [Fact]
    public void ABlockOfCopiesIsMultipliedAndSolvedCopyByCopy()
    {
        SparseMatrix matrix = Grid(8, 3, 10, 2);
        UpwindIlu smoother = new(matrix, new int[matrix.Rows], Team.Alone);
        smoother.Refresh();
        foreach (int width in Numbers.Widths)
        {
            for (int copies = 2; copies <= 3; copies++)
            {
                int rows = matrix.Rows;
                Block x = Noise(copies * rows, width), addend = Noise(x.Rows, width), y = Noise(x.Rows, width);
                matrix.Multiply(x, y, Team.Alone, -2, addend);
                smoother.SolveInPlace(y);
                for (int start = 0; start < x.Rows; start += rows)
                {
                    Block alone = Noise(rows, width);
                    matrix.Multiply(x.Slice(start, rows), alone, Team.Alone, -2, addend.Slice(start, rows));
                    smoother.SolveInPlace(alone);
                    Numbers.AssertClose(alone.Member(width - 1), y.Slice(start, rows).Member(width - 1), 1e-13);
                }
            }
        }
    }

    /// <summary>Random springs branch, repeat and close rings. Node 5 is held.</summary>
    [Fact]
    public void ALineStepSolvesItsSpringsAndDiagonal()
    {
        const int Nodes = 32, Held = 5;
        Random dice = new(3);
        (int From, int To)[] springs = [.. Enumerable.Range(0, 45)
            .Select(_ => dice.Next(Nodes)).Select(from => (from, (from + dice.Next(1, 4)) % Nodes))];
        double[] diagonal = [.. Enumerable.Range(0, 2 * Nodes).Select(_ => 1 + dice.NextDouble())];
        Lines lines = new(Nodes, springs);
        for (int spring = 0; spring < springs.Length; spring++)
            lines.Add(spring, 100, diagonal, Nodes);
        Assert.Distinct(lines.Nodes);
        Assert.InRange(lines.Links.Sum(), 100 * Nodes / 2, 100 * (springs.Length - 1));
        LineJacobi step = new(lines, Nodes, 2, math, Team.Alone, arena);
        for (int row = 0; row < diagonal.Length; row++)
            step.InverseDiagonal[row, 0] = row == Held ? 0 : 1 / diagonal[row];
        step.Factorize(0.5);

        foreach (int width in Numbers.Widths)
        {
            Block b = Noise(2 * Nodes, width), x = Noise(2 * Nodes, width);
            step.Step(b, x, Noise(2 * Nodes, width), fromZero: true);
            double[] solution = x.Member(width - 1), product = [.. solution.Zip(diagonal, (a, d) => a * d)];
            for (int i = 0; i < 2 * lines.Nodes.Length; i++)
            {
                (int component, int place) = Math.DivRem(i, lines.Nodes.Length);
                int row = component * Nodes + lines.Nodes[place];
                int before = component * Nodes + lines.Nodes[Math.Max(place - 1, 0)];
                double force = 0.5 * lines.Links[place] * (solution[row] - solution[before]);
                product[row] += force;
                product[before] -= force;
            }

            Assert.Equal(0, solution[Held]);
            product[Held] = b[Held, width - 1];
            Numbers.AssertClose(b.Member(width - 1), product, 1e-11);
        }
    }

    private static SparseMatrix Sparse(double[][] dense) =>
        SparseMatrix.FromRows(dense.Length, dense[0].Length, (row, entries) =>
        {
            foreach ((int column, double value) in dense[row].Index().Where(entry => entry.Item != 0).Reverse())
                entries.Add(column, value);
        });

    /// <summary>Five-point differences, with a better conductor in the middle and central convection along x.</summary>
    private static SparseMatrix Grid(int side, double anisotropy, double jump, double wind) =>
        SparseMatrix.FromRows(side * side, side * side, (row, entries) =>
        {
            double Conductivity(int i, int j) =>
                Math.Max(Math.Abs(i - side / 2), Math.Abs(j - side / 2)) < side / 4 ? jump : 1;
            (int y, int x) = Math.DivRem(row, side);
            foreach ((int dx, int dy) in new[] { (1, 0), (-1, 0), (0, 1), (0, -1) })
            {
                double link = (dx == 0 ? anisotropy : 1) * Math.Min(Conductivity(x, y), Conductivity(x + dx, y + dy));
                entries.Add(row, link);
                if ((uint)(x + dx) < side && (uint)(y + dy) < side)
                    entries.Add(row + dx + dy * side, dx * wind / (2 * side) - link);
            }
        });

    private Block Noise(int rows, int width) => arena.Filled(rows, width, (_, _) => random.Signed());

    private double[][] Scattered(int rows, int columns) =>
        [.. Enumerable.Range(0, rows)
            .Select(_ => Array.ConvertAll(random.Vector(columns), value => Math.Abs(value) > 0.7 ? value : 0))];

    private sealed class Product(SparseMatrix matrix) : ILinearOperator
    {
        public void Apply(Block x, Block y) => matrix.Multiply(x, y, Team.Alone);
    }
}
