using Plume.Assembly;

namespace Plume.Tests.Assembly;

public class BoxTests
{
    public static TheoryData<int[], int[]> Shapes { get; } = new()
    {
        { [1, 1], [] }, { [3, 2], [0] }, { [3, 4], [0, 1] }, { [1, 2, 3], [] }, { [3, 3, 2], [0, 1] },
        { [3, 3, 3], [0, 1, 2] },
    };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void CellsFillTheBoxAndConformAlsoWhenRefined(int[] cells, int[] periodic)
    {
        var mesh = new Box(cells) { PeriodicAxes = periodic, Grading = [.. cells.Select(_ => 0.5)] }.Build();
        Assert.Equal(2 * (cells.Length - periodic.Length), mesh.Boundaries.Count);
        foreach (var level in new[] { mesh, MeshRefinement.Refine(mesh) })
        {
            Assert.Equal(1, Measures.Volume(level), 1e-12);
            Measures.AssertClosed(level);
            Assert.All(level.Twins ?? [], (twin, vertex) => Assert.True(twin <= vertex && level.Twins![twin] == twin));
        }
    }

    [Fact]
    public void DiagonalRunsFromLowestToHighestCorner()
    {
        Assert.Equal([0, 1, 3, 0, 2, 3], new Box([1, 1]).Build().Cells);
        Assert.All(new Box([1, 1, 1]).Build().Cells.Chunk(4), cell => Assert.Equal((0, 7), (cell[0], cell[3])));
    }

    [Theory]
    [InlineData("left", 0, -1)]
    [InlineData("right", 0, 1)]
    [InlineData("front", 1, 5)]
    [InlineData("back", 1, 8)]
    [InlineData("bottom", 2, 0)]
    [InlineData("top", 2, 4)]
    public void SidesLieWhereTheirNamesSay(string side, int axis, double position)
    {
        var mesh = new Box([2, 3, 4]) { Origin = [-1, 5, 0], Size = [2, 3, 4] }.Build();
        Assert.All(
            mesh.Boundaries.Single(group => group.Name == side).Items,
            vertex => Assert.Equal(position, mesh.Vertex(vertex)[axis]));
    }

    [Fact]
    public void GradingFollowsItsFormula() => Assert.All(
        new Box([7, 1]) { Grading = [0.6, 0] }.Lines(0),
        (x, i) => Assert.Equal(i / 7.0 - 0.6 * Math.Sin(Math.Tau * i / 7) / Math.Tau, x, 1e-15));

    [Theory]
    [InlineData(3, 0.25)]
    [InlineData(8, 0.01)]
    [InlineData(9, 1e-4)]
    [InlineData(10, 0.2)]
    [InlineData(501, 1e-5)]
    public void FirstCellGrowsGeometricallyFromBothWalls(int cells, double first)
    {
        double[] lines = new Box([cells, 1]) { Size = [2, 1], FirstCell = [first, 0] }.Lines(0);
        double growth = (lines[2] - lines[1]) / first;
        for (int i = 0; i < cells; i++)
            Assert.Equal(1, (lines[i + 1] - lines[i]) / (first * Math.Pow(growth, Math.Min(i, cells - 1 - i))), 1e-9);
    }

    [Fact]
    public void RefinementKeepsRegions()
    {
        var mesh = new Box([2, 1, 1]).Build() with { Regions = [new("wall", 7, [6, 7, 8, 9, 10, 11])] };
        var fine = MeshRefinement.Refine(mesh);
        Assert.Equal((96, 45, 7), (fine.CellCount, fine.VertexCount, fine.Regions[0].Number));
        Assert.Equal(0.5, Measures.Region(fine, "wall"), 1e-14);
        Assert.Equal(
            0.5, fine.Regions[0].Items.SelectMany(cell => fine.Cell(cell).ToArray())
                .Min(vertex => fine.Vertex(vertex)[0]));
    }

    [Fact]
    public void RefinedTetrahedraDoNotFlatten()
    {
        Mesh mesh =
            new() { Dimension = 3, Coordinates = [0, 0, 0, 1, 0, 0, 0.9, 1, 0, 0.1, 0.8, 0.7], Cells = [0, 1, 2, 3] };
        var once = MeshRefinement.Refine(mesh);
        var thrice = MeshRefinement.Refine(MeshRefinement.Refine(once));
        Assert.True(LongestEdge(thrice) <= LongestEdge(once) / 4 + 1e-12);

        static double LongestEdge(Mesh mesh) =>
            mesh.Cells.Chunk(4).Max(cell => cell.Max(a => cell.Max(b => Measures.Of(mesh, [a, b]))));
    }
}
