using System.Numerics;
using System.Text;
using CsCheck;
using Plume.Report;

namespace Plume.Tests.Report;

/// <summary>Contours, streamlines and their paths.</summary>
public sealed class LineTests
{
    private static readonly Vector2 Centre = new(50, 40);

    [Fact]
    public void TheContoursOfAConeAreCirclesWithTheTopOnTheirLeft()
    {
        List<Vector2[]> lines = Contours.Trace(Shapes.Raster(at => -Vector2.Distance(at, Centre)), -30, 10, 3);

        Assert.Equal(3, lines.Count);
        foreach ((Vector2[] line, int radius) in lines.Zip([30, 20, 10]))
        {
            Assert.Equal(line[0], line[^1]);
            Assert.All(line, point => Assert.Equal(radius, Vector2.Distance(point, Centre), 0.01));
            Assert.Equal(1, Shapes.Area(line) / (Math.PI * radius * radius), 0.002);
        }
    }

    [Fact]
    public void AContourRunsWithTheFlowAndStopsAtAHole()
    {
        // ψ grows upwards, so u = ∂ψ/∂y points right.
        List<Vector2[]> lines =
            Contours.Trace(Shapes.Raster(at => Math.Abs(at.X - 50) < 10 ? float.NaN : 80 - at.Y), 30.1f, 100, 1);

        Assert.Equal(
            [(0, 40), (60, 100)], lines.Select(line => ((int)Math.Round(line[0].X), (int)Math.Round(line[^1].X))));
        Assert.All(lines.SelectMany(line => line), point => Assert.Equal(49.9, point.Y, 1e-4));
    }

    [Theory]
    [InlineData(0.4f, 0)]
    [InlineData(0.6f, 1)]
    public void AtASaddleTheLinesCutOffTheCornersThatDifferFromTheMean(float level, float cutOff)
    {
        Raster saddle = new([1, 0, 0, 1], 2, Vector2.One);
        List<Vector2[]> lines = Contours.Trace(saddle, level, 1, 1);

        Assert.Equal(2, lines.Count);
        Assert.All(lines.Select(line => (line[0] + line[1]) / 2), middle =>
            Assert.Equal(cutOff, saddle.Values[2 * (int)middle.Y + (int)middle.X]));
    }

    [Fact]
    public void EveryCrossingOfARoughFieldIsOnOneLine() => Gen.Float[0, 1].Array[7 * 6].Sample(
        values =>
        {
            int crossings = Enumerable.Range(0, 42).Sum(i =>
                (i % 7 < 6 && values[i] > 0.4567f != values[i + 1] > 0.4567f ? 1 : 0)
                + (i < 35 && values[i] > 0.4567f != values[i + 7] > 0.4567f ? 1 : 0));
            List<Vector2[]> lines = Contours.Trace(new(values, 7, Vector2.One), 0.4567f, 1, 1);
            Assert.Equal(crossings, lines.Sum(line => line.Length - (line[0] == line[^1] ? 1 : 0)));
        },
        seed: Shapes.Seed);

    [Fact]
    public void NoiseGetsNoLines()
    {
        Random random = new(1);
        Assert.Empty(Contours.Trace(Shapes.Raster(_ => random.NextSingle()), 0.05f, 0.05f, 19));
    }

    [Fact]
    public void TheStreamlinesOfARotationAreArcsInItsDirection()
    {
        List<Vector2[]> lines =
            Streamlines.Trace(Shapes.Raster(at => at.Y - Centre.Y), Shapes.Raster(at => at.X - Centre.X), 0.01f);

        Assert.True(lines.Count >= 2);
        foreach (Vector2[] line in lines)
        {
            Assert.All(
                line, point => Assert.Equal(Vector2.Distance(line[0], Centre), Vector2.Distance(point, Centre), 0.05));
            Assert.True(Shapes.Area([Centre, line[0], line[1], Centre]) > 0);
        }
    }

    [Fact]
    public void AFlowTooSlowToTrustHasNoStreamlines() =>
        Assert.Empty(Streamlines.Trace(Shapes.Raster(_ => 0.005f), Shapes.Raster(_ => 0), 0.01f));

    [Fact]
    public void PathDataIsRelativeAndDropsOnlyPointsOnTheWay()
    {
        Vector2[][] lines =
            [[new(1, 2), new(2, 2), new(3.26f, 2), new(2.5f, 2), new(2.5f, -10)], [new(0, 0.04f), new(0, 0)]];
        Assert.Equal("M1 2l2.3 0 -0.8 0 0 -12M0 0l0 0", Encoding.ASCII.GetString(PathData.Of(lines)));
    }

    [Fact]
    public void ASimplifiedCircleKeepsItsShape()
    {
        Vector2[] circle = [.. Enumerable.Range(0, 5001)
            .Select(i => 100 * new Vector2(float.CosPi(i / 2500f), float.SinPi(i / 2500f)))];
        Vector2[] simple = PathData.Simplified(circle);

        Assert.InRange(simple.Length, 10, 200);
        Assert.All(simple.Zip(simple[1..], (a, b) => 100 - ((a + b) / 2).Length()), sag =>
            Assert.InRange(sag, 0, PathData.Tolerance + 1e-3));
    }
}
