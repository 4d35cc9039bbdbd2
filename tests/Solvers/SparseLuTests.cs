using CommunityToolkit.HighPerformance;
using Plume.Assembly;
using Plume.Kernels;
using Plume.Solvers;
using Plume.Tests.Assembly;
using Plume.Tests.Kernels;

namespace Plume.Tests.Solvers;

public sealed class SparseLuTests
{
    private const int Variants = 3;

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    [InlineData(7, 6)]
    [InlineData(2, 2, 2)]
    public void MatchesEliminationWithAbsentUnknowns(params int[] cells)
    {
        using Specimen specimen = new(cells, Specimen.TaylorHood, solids: true);
        int[] unknowns = specimen.Spaces.CellUnknowns(Part.Coupled);
        PivotRole[] roles = new PivotRole[specimen.Spaces.Rows];
        foreach (int unknown in unknowns.Where(unknown => unknown >= 0 && unknown % 7 != 0))
            roles[unknown] = PivotRole.Ordinary;
        CellPattern pattern = new(specimen.Spaces.LocalSizeOf(Part.Coupled), unknowns, roles, []);
        CellMatrices[] matrices = RandomMatrices(specimen, Part.Coupled);
        double[][] sides = [.. Enumerable.Range(0, Variants).Select(_ => specimen.State())];
        double[][] solutions = Eliminate(specimen, Part.Coupled, pattern, matrices[1], sides);
        Compare(specimen, Part.Coupled, pattern, matrices, sides, solutions, 1e-6);
    }

    [Theory]
    [InlineData(Specimen.TaylorHood, false, 7, 6)]
    [InlineData(Specimen.Mini, false, 7, 6)]
    [InlineData(Specimen.TaylorHood, false, 3, 3, 3)]
    [InlineData(Specimen.Mini, false, 3, 3, 3)]
    [InlineData(Specimen.Mini, true, 7, 6)]
    [InlineData(Specimen.Mini, true, 4, 3, 3)]
    public void SolvesSaddlePointsUpToEachRegionsPressure(string family, bool split, params int[] cells)
    {
        using Specimen specimen = new(cells, family, solids: split);
        CellPattern pattern = FlowPattern(specimen.Spaces);
        Assert.Equal(split ? 2 : 1, pattern.FloatingSets.Count);
        Assert.Equal(family == Specimen.TaylorHood, pattern.Roles.Contains(PivotRole.LateConstraint));
        BoussinesqOperator form = specimen.Form(Team.Alone);
        form.Linearize(specimen.Arena.Holding(specimen.State()));
        CellMatrices[] matrices =
            Array.ConvertAll(Enum.GetValues<Precision>(), precision => specimen.Matrices(Part.Flow, precision));
        foreach (CellMatrices target in matrices)
        {
            form.Assemble(
                new() { Part = Part.Flow, Sigma = 5, Inertia = 1, Viscosity = 0.5, ConvectsMomentum = true }, target);
        }

        // Only a right side in the range of the matrix has a solution.
        double[][] sides = [.. Enumerable.Range(0, Variants).Select(_ => specimen.Multiply(
            matrices[1], Part.Flow,
            Array.ConvertAll(pattern.Roles, role => role == PivotRole.Absent ? 0 : specimen.Random.Signed())))];
        double[][] solutions = Eliminate(specimen, Part.Flow, pattern, matrices[1], sides);
        Compare(specimen, Part.Flow, pattern, matrices, sides, solutions, 1e-3);
    }

    [Fact]
    public void RecoversAKnownSolutionThroughLargeFronts()
    {
        using Specimen specimen = new([4, 5, 6], Specimen.TaylorHood, solids: false);
        int[] unknowns = specimen.Spaces.CellUnknowns(Part.Coupled);
        PivotRole[] roles = new PivotRole[specimen.Spaces.Rows];
        foreach (int unknown in unknowns.Where(unknown => unknown >= 0))
            roles[unknown] = PivotRole.Ordinary;
        CellMatrices[] matrices = RandomMatrices(specimen, Part.Coupled);
        double[][] solutions = [.. Enumerable.Range(0, Variants)
            .Select(_ => Array.ConvertAll(roles, role => role == PivotRole.Absent ? 0 : specimen.Random.Signed()))];
        double[][] sides = Array.ConvertAll(solutions, x => specimen.Multiply(matrices[1], Part.Coupled, x));
        Compare(specimen, Part.Coupled, new(matrices[0].Size, unknowns, roles, []), matrices, sides, solutions, 1e-5);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(23, 9)]
    [InlineData(5, 4, 3)]
    public void DissectionSplitsEverySubdomainIntoBalancedHalves(params int[] cells)
    {
        using Specimen specimen = new(cells, Specimen.LinearHeat, solids: true);
        foreach (int slots in new[] { specimen.Domain.Slots, specimen.Domain.FluidSlots })
        {
            NestedDissection dissection = Dissect(specimen.Domain, slots);
            IReadOnlyList<Subdomain> parts = dissection.Subdomains;
            Assert.Equal(Enumerable.Range(0, slots), dissection.Order.Order());
            Assert.Equal((0, slots, 0), (parts[^1].Start, parts[^1].End, parts[^1].Depth));
            foreach ((int index, Subdomain part) in parts.Index())
            {
                Assert.Equal(part.End - part.Start <= (cells.Length == 2 ? 12 : 16), part.IsLeaf);
                if (part.IsLeaf)
                    continue;
                Subdomain left = parts[part.Left], right = parts[part.Right];
                Assert.True(part.Left < part.Right && part.Right < index);
                Assert.Equal(
                    (part.Start, left.End, part.End, part.Depth + 1), (left.Start, right.Start, right.End, left.Depth));
                Assert.InRange((double)(left.End - left.Start) / (part.End - part.Start), 0.15, 0.85);
            }
        }
    }

    [Fact]
    public void FillStaysBelowGeorgesBoundForAGrid()
    {
        // Nested dissection of an n x n grid of squares leaves 31/4 n² log₂ n entries in each triangular factor (George
        // 1973).
        const int N = 64;
        using Specimen specimen = new([N, N], Specimen.LinearHeat, solids: false);
        PivotRole[] roles = [.. Enumerable.Repeat(PivotRole.Ordinary, specimen.Spaces.RowsOf(Part.Heat))];
        CellPattern pattern = new(3, specimen.Spaces.CellUnknowns(Part.Heat), roles, []);
        EliminationTree tree = new(Dissect(specimen.Domain, specimen.Domain.Slots), pattern);
        Assert.Equal(Enumerable.Range(0, (N + 1) * (N + 1)), tree.Order.Order());
        Assert.InRange(tree.Fronts[^1].Pivots, N + 1, 1.1 * N);
        Assert.InRange(tree.FactorEntries, N * N, 2 * 31 / 4.0 * N * N * Math.Log2(N));
    }

    private static NestedDissection Dissect(Domain domain, int slots) =>
        new(domain.Centres.AsSpan().AsSpan2D(slots, domain.Dimension), domain.Neighbours);

    /// <summary>The same matrices in each precision.</summary>
    private static CellMatrices[] RandomMatrices(Specimen specimen, Part part)
    {
        CellMatrices single = specimen.Matrices(part, Precision.Single);
        CellMatrices full = specimen.Matrices(part, Precision.Double);
        for (int cell = 0; cell < full.Cells; cell++)
        {
            double[][] matrix = specimen.Random.Matrix(full.Size, 2);
            for (int i = 0; i < full.Size * full.Size; i++)
            {
                (int row, int column) = Math.DivRem(i, full.Size);
                single[cell, row, column] = full[cell, row, column] = matrix[row][column];
            }
        }
        return [single, full];
    }

    /// <summary>No slip on every wall of the fluid.</summary>
    private static CellPattern FlowPattern(Discretization spaces)
    {
        Space velocity = spaces.Velocity;
        int start = spaces.StartOf(Part.Pressure);
        HashSet<int> walls = [.. spaces.Domain.Hull(velocity.Slots).SelectMany(velocity.Nodes)];
        PivotRole[] roles = new PivotRole[spaces.RowsOf(Part.Flow)];
        Array.Fill(roles, PivotRole.LateConstraint, start, spaces.Pressure.Count);
        for (int slot = 0; slot < velocity.Slots; slot++)
        {
            foreach ((int k, int[] support) in velocity.Element.Supports.Index())
            {
                if (walls.Contains(velocity.Node(slot, k)))
                    continue;
                for (int axis = 0; axis < spaces.Dimension; axis++)
                    roles[spaces.Start(axis) + velocity.Node(slot, k)] = PivotRole.Ordinary;
                foreach (int vertex in support.Length > 1 ? support : [])
                    roles[start + spaces.Pressure.Node(slot, vertex)] = PivotRole.Constraint;
            }
        }
        int[][] regions =
            [.. spaces.Pressure.Components().Select(region => Array.ConvertAll(region, node => start + node))];
        return new(spaces.LocalSizeOf(Part.Flow), spaces.CellUnknowns(Part.Flow), roles, regions);
    }

    /// <summary>Dense solutions, with the first unknown of each floating set at zero.</summary>
    private static double[][] Eliminate(
        Specimen specimen, Part part, CellPattern pattern, CellMatrices matrices, double[][] sides)
    {
        bool[] held = [.. pattern.Roles
            .Select((role, row) => role == PivotRole.Absent || pattern.FloatingSets.Any(set => set[0] == row))];
        double[][] dense =
            [.. held.Select((_, row) => held.Select((isHeld, column) => isHeld && row == column ? 1.0 : 0).ToArray())];
        foreach ((int row, int column, double value) in specimen.Entries(matrices, part))
            dense[row][column] += held[row] || held[column] ? 0 : value;
        return Numbers.Solve(
            dense, Array.ConvertAll(sides, side => side.Select((value, row) => held[row] ? 0 : value).ToArray()));
    }

    /// <param name="tolerance">
    /// For single precision. Double precision must be better by as much as its digits allow.
    /// </param>
    private static void Compare(
        Specimen specimen, Part part, CellPattern pattern, CellMatrices[] matrices, double[][] sides,
        double[][] solutions, double tolerance)
    {
        EliminationTree tree = new(Dissect(specimen.Domain, matrices[0].Cells), pattern);
        Dictionary<(Precision, int), double[]> onOneThread = [];
        double[]? inHalves = null;
        foreach (int threads in new[] { 1, 2, 3, 4 })
        {
            using Team team = new(threads);
            using Arena arena = new();
            foreach (CellMatrices cells in matrices)
            {
                SparseLu single = SparseLu.Create(tree, cells.Precision, 1, team, arena, arena.Overlay());
                SparseLu wide =
                    SparseLu.Create(tree, cells.Precision, Numbers.Widths[^1], team, arena, arena.Overlay());
                Assert.Throws<ArgumentException>(() => wide.Apply(arena.Block(tree.Rows), arena.Block(tree.Rows)));
                foreach (int width in Numbers.Widths)
                {
                    // Each factorisation finds an earlier one's numbers in its work space.
                    SparseLu lu = width == 1 ? single : wide;
                    lu.Factorize(cells);
                    Block x = arena.Filled(tree.Rows, width, (_, _) => double.NaN);
                    lu.Apply(arena.Filled(tree.Rows, width, (row, m) => sides[m % Variants][row]), x);
                    string what = $"{cells.Precision}, width {width}, {threads} threads";
                    double allowed = cells.Precision == Precision.Single ? tolerance : 1e-8 * tolerance;
                    for (int m = 0; m < width; m++)
                        Numbers.AssertClose(solutions[m % Variants], Levelled(pattern, x.Member(m)), allowed, what);
                    onOneThread.TryAdd((cells.Precision, width), x.Span.ToArray());
                    Numbers.AssertClose(onOneThread[(cells.Precision, width)], x.Span.ToArray(), 0, what);
                }

                Block zero = arena.Block(tree.Rows), image = arena.Block(tree.Rows);
                single.Apply(zero, image);
                Numbers.AssertClose(zero.Member(0), image.Member(0), 0, "no right side");
            }

            // Factors of ten bits only precondition. The solver gives them twelve iterations to restore the digits.
            SparseLu halves = SparseLu.Create(tree, Precision.Single, 1, team, arena, halves: true);
            halves.Factorize(matrices.First(cells => cells.Precision == Precision.Single));
            Block correction = arena.Block(tree.Rows);
            double[] refined = new double[tree.Rows];
            for (int iteration = 0; iteration < 12; iteration++)
            {
                double[] image = specimen.Multiply(matrices[1], part, refined);
                halves.Apply(arena.Filled(tree.Rows, 1, (row, _) => sides[0][row] - image[row]), correction);
                refined = [.. refined.Zip(correction.Member(0), (x, dx) => x + dx)];
            }
            Numbers.AssertClose(inHalves ??= [.. refined], refined, 0, "halves on several threads");
            Numbers.AssertClose(solutions[0], Levelled(pattern, refined), tolerance / 100, "halves");
        }
    }

    private static double[] Levelled(CellPattern pattern, double[] x)
    {
        foreach (int[] set in pattern.FloatingSets)
        {
            Assert.Contains(set, row => x[row] == 0);
            double level = x[set[0]];
            Array.ForEach(set, row => x[row] -= level);
        }
        return x;
    }
}
