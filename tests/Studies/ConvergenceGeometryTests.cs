using Plume.Assembly;
using Plume.Formats;
using Plume.Problems;
using Plume.Studies;
using Plume.Tests.Formats;

namespace Plume.Tests.Studies;

/// <summary>Boxes whose top is given a shape, as if Gmsh had made them.</summary>
public sealed class ConvergenceGeometryTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AnArchIsCurved(int dimension) =>
        Assert.Equal(["top"], Curved(Shaped(dimension, x => 1 + 0.2 * double.SinPi(x[0]))));

    [Fact]
    public void ADomeIsCurved() =>
        Assert.Equal(["top"], Curved(Shaped(3, x => 1 + 0.2 * double.SinPi(x[0]) * double.SinPi(x[1]))));

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void SlopesKinksAndAChamferAreStraight(int dimension)
    {
        Assert.Empty(Curved(Shaped(dimension, x => 1 + 0.3 * x[0])));
        Assert.Empty(Curved(
            Shaped(dimension, x => 1 + (Math.Abs(x[0] - 0.25) + Math.Abs(x[0] - 0.5) + Math.Max(x[0], 0.75)) / 9)));
        Assert.Empty(Curved(Shaped(dimension, x => 1 + 0.5 * Math.Clamp(x[0], 0.5, 0.625))));
    }

    [Fact]
    public void RoundedCoordinatesAreStraight() => Assert.Empty(Curved(Shaped(2, x => Math.Round(1 + x[0] / 7, 6))));

    [Fact]
    public void AWallWithoutANameIsFoundToo() =>
        Assert.Equal(["unnamed"], Curved(Shaped(2, x => 1 + 0.2 * double.SinPi(x[0])) with { Boundaries = [] }));

    [Fact]
    public void ACurvedInterfaceCountsOnlyAroundASolid()
    {
        Mesh mesh = new Box([8, 8]).Build();
        int[] lower = [.. Enumerable.Range(0, mesh.CellCount)
            .Where(cell => mesh.Cell(cell).ToArray().All(v => mesh.Vertex(v)[1] <= 0.5))];
        for (int i = 0; i < mesh.Coordinates.Length; i += 2)
            mesh.Coordinates[i + 1] += 0.1 * double.SinPi(mesh.Coordinates[i]) * double.SinPi(mesh.Coordinates[i + 1]);
        mesh = mesh with { IsBox = false, Regions = [new("bed", 1, lower)] };

        Assert.Empty(Curved(mesh));
        Assert.Equal(["bed"], Curved(mesh, new Solid("bed")));
    }

    [Theory]
    [InlineData("annulus", "inner", "outer")]
    [InlineData("heated-part", "part")]
    public void TheExamplesRoundWallsAreFoundAndNoOthers(string example, params string[] walls) => Assert.Equal(
        walls, ConvergenceGeometry.CurvedWalls(
            CaseFile.Load(Path.Combine(Samples.Root, "examples", example + ".toml"), []).Problem));

    private static Mesh Shaped(int dimension, Func<double[], double> height)
    {
        Mesh mesh = new Box([.. Enumerable.Repeat(8, dimension)]).Build();
        double[] moved = [.. mesh.Coordinates.Chunk(dimension).SelectMany(x => x[..^1].Append(x[^1] * height(x)))];
        return mesh with { IsBox = false, Coordinates = moved };
    }

    private static string[] Curved(Mesh mesh, params Solid[] solids) => ConvergenceGeometry.CurvedWalls(
        new()
        {
            Mesh = mesh,
            Physics = new() { Rayleigh = Expression.Constant(1), Prandtl = Expression.Constant(1) },
            Solids = solids,
        });
}
