using Plume.Assembly;
using Plume.Tests.Fem;

namespace Plume.Tests.Assembly;

public sealed class CoarseningTests
{
    [Theory]
    [InlineData(true, 16, 9)]
    [InlineData(false, 16, 9)]
    [InlineData(true, 8, 7, 3)]
    [InlineData(false, 8, 7, 6)]
    public void ABoxKeepsItsVolumeAndSides(bool asBox, params int[] cells)
    {
        Mesh mesh = new Box(cells) { Grading = [.. cells.Select(_ => 0.5)] }.Build() with { IsBox = asBox };
        Mesh coarse = Coarsen(mesh, 1e-12);
        Measures.AssertClosed(coarse);
    }

    [Fact]
    public void APeriodicBoxStillWraps() =>
        Measures.AssertClosed(Coarsen(new Box([9, 8]) { PeriodicAxes = [0] }.Build(), 1e-12));

    [Theory]
    [InlineData("annulus", 5e-3)]
    [InlineData("heated-part", 1e-9)]
    public void AGmshMeshKeepsItsShapeButForTheCuttingOfCurves(string example, double share) =>
        Measures.AssertClosed(Coarsen(IterativeSolverTests.Example(example).Mesh, share));

    [Fact]
    public void AGentleRatioKeepsTwoLinesInThreeAndTheirSymmetry()
    {
        Mesh mesh = new Box([12, 7, 7]) { Grading = [0.7, 0.5, 0] }.Build();
        Mesh coarse = Coarsen(mesh, 1e-12, 1.5);
        Measures.AssertClosed(coarse);
        double[][] lines = Box.LinesOf(coarse);
        Assert.Equal([9, 6, 6], lines.Select(axis => axis.Length));
        Assert.All(lines, axis => Assert.All(axis.Zip(axis.Reverse()), pair =>
            Assert.Equal(1, pair.First + pair.Second, 1e-12)));
        Assert.Equal(0.2, lines[2][1], 1e-12);
    }

    [Fact]
    public void AGentleRatioLeavesMoreOfAGmshMeshThanHalvingDoes()
    {
        Mesh mesh = IterativeSolverTests.Example("heated-part").Mesh, gentle = Coarsen(mesh, 1e-9, 1.5);
        Measures.AssertClosed(gentle);
        Assert.True(gentle.CellCount > 1.2 * Coarsen(mesh, 1e-9).CellCount);
    }

    private static Mesh Coarsen(Mesh mesh, double share, double ratio = 2)
    {
        var features = mesh.Boundaries
            .SelectMany((group, label) => group.Items.Chunk(mesh.Dimension).Select(face => (face, label)));
        Mesh coarse = new MeshCoarsening(mesh, [.. features], ratio).Coarse;
        Assert.InRange(coarse.CellCount, 0.08 * mesh.CellCount, 0.45 * mesh.CellCount);
        double volume = Measures.Volume(mesh);
        Assert.Equal(1, Measures.Volume(coarse) / volume, share);
        foreach (MeshGroup side in mesh.Boundaries)
            Assert.Equal(1, Measures.Boundary(coarse, side.Name) / Measures.Boundary(mesh, side.Name), share);
        Assert.All(coarse.Cells.Chunk(mesh.Dimension + 1), cell =>
            Assert.True(Measures.Of(coarse, cell) > 1e-7 * volume));
        return coarse;
    }
}
