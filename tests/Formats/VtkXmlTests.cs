using System.Runtime.InteropServices;
using System.Xml.Linq;
using Plume.Formats;
using Plume.Problems;

namespace Plume.Tests.Formats;

public sealed class VtkXmlTests
{
    [Theory]
    [InlineData(2, 6, 22, 1)]
    [InlineData(3, 10, 24, 2)]
    [InlineData(2, 6, 22, 2048)]
    [InlineData(2, 6, 22, 2049)]
    public void EveryArrayReadsBackExactly(int dimension, int pointsPerCell, byte cellType, int cells)
    {
        const string AwkwardName = "<a & \"b\">";
        int[] connectivity = [.. Enumerable.Range(0, cells * pointsPerCell)];
        double[] points = [.. Enumerable.Range(0, 3 * connectivity.Length).Select(i => Math.Sin(i))];
        double[] values = [.. connectivity.Select(i => Math.Sqrt(i - 1))];
        int[] materials = [.. Enumerable.Range(0, cells)];
        FieldSnapshot snapshot =
            new(dimension, 0.25, points, connectivity, materials, [new(SampleResults.Named(AwkwardName), 1, values)]);

        XElement grid = XElement.Parse(SampleResults.Written(stream => VtkXml.WriteGrid(stream, snapshot)));

        Assert.Equal(cells, (int)grid.Descendants("Piece").Single().Attribute("NumberOfCells")!);
        Assert.Equal([0.25], Decode<double>(grid, "TimeValue"));
        Assert.Equal(points, Decode<double>(grid, "Points"));
        Assert.Equal(connectivity, Decode<int>(grid, "connectivity"));
        Assert.Equal(materials.Select(cell => (cell + 1) * pointsPerCell), Decode<int>(grid, "offsets"));
        Assert.Equal(Enumerable.Repeat(cellType, cells), Decode<byte>(grid, "types"));
        Assert.Equal(values, Decode<double>(grid, AwkwardName));
        Assert.Equal(materials, Decode<int>(grid, "material"));
    }

    [Fact]
    public void ASeriesListsTimesAndFiles()
    {
        (double, string)[] frames = [(0, "a.vtu"), (1e-7 / 3, "b&c.vtu")];
        XElement series = XElement.Parse(SampleResults.Written(stream => VtkXml.WriteSeries(stream, frames)));
        Assert.Equal(
            frames, series.Descendants("DataSet")
                .Select(e => ((double)e.Attribute("timestep")!, e.Attribute("file")!.Value)));
    }

    private static T[] Decode<T>(XElement grid, string name) where T : struct
    {
        byte[] bytes = Convert.FromBase64String(
            grid.Descendants("DataArray").Single(e => e.Attribute("Name")!.Value == name).Value);
        Assert.Equal(bytes.Length - sizeof(long), BitConverter.ToInt64(bytes));
        return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(sizeof(long))).ToArray();
    }
}
