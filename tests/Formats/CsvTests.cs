using System.Globalization;
using CsCheck;
using Plume.Formats;
using Plume.Problems;

namespace Plume.Tests.Formats;

public sealed class CsvTests
{
    private static string Csv(string[] columns, params double[][] rows) =>
        SampleResults.Written(stream =>
            CsvWriter.Write(stream, new Table(TableKind.Line, "a", [.. columns.Select(SampleResults.Named)], rows)));

    [Fact]
    public void NumbersAreAsShortAsTheyCanBe() => Assert.Equal(
        "step,time\n100000,0.1\nNaN,-2.2250738585072014E-308\n",
        Csv(["step", "time"], [1e5, 0.1], [double.NaN, -2.2250738585072014E-308]));

    [Fact]
    public void EveryNumberReadsBackExactly() => Gen.Long.Select(BitConverter.Int64BitsToDouble).Array[3].Sample(row =>
        Assert.Equal(
            row, Csv(["a", "b", "c"], row)
                .Split('\n')[1].Split(',').Select(c => double.Parse(c, CultureInfo.InvariantCulture))));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("\t@sum", "' @sum")]
    [InlineData("-x", "'-x")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData("two\nlines", "two lines")]
    public void AHeadingStaysOneCellOfText(string heading, string cell) => Assert.Equal(cell + "\n", Csv([heading]));

    [Fact]
    public void RowsAreStreamedWholeAndWithoutAllocating()
    {
        using MemoryStream stream = new(1 << 20);
        CsvWriter writer = new(stream, ["a", "b"]);
        double[] row = [Math.PI, -1e-300];
        writer.Append(row);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 0; step < 5000; step++)
            writer.Append(row);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.InRange(stream.Length, 100_000, 140_000);
        Assert.Equal((byte)'\n', stream.ToArray()[^1]);
    }
}
