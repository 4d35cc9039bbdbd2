using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using CsCheck;
using Plume.Report;

namespace Plume.Tests.Report;

/// <summary>Images, colours and scales.</summary>
public sealed class DrawingTests
{
    [Fact]
    public void APngDecodesToItsPixels() => Gen.Select(Gen.Int[1, 70], Gen.Int[1, 9]).SelectMany((columns, rows) =>
        Gen.Byte.Array[columns * rows].Select(pixels => (columns, pixels))).Sample(
        (columns, pixels) => Assert.Equal(pixels, Decode(Png.Encode(pixels, columns, new byte[768])).Pixels),
        seed: Shapes.Seed);

    [Fact]
    public void ValuesBeyondTheRangeTakeItsEndsAndNaNIsTransparent()
    {
        (byte[] pixels, Dictionary<string, byte[]> chunks) =
            Decode(ColourMap.Viridis.ToPng([float.NaN, -5, 0, 0.5f, 1, 9], 3));

        Assert.Equal([0, 1, 1, 128, 255, 255], pixels);
        Assert.Equal([0], chunks["tRNS"]);
        Assert.Equal("440154FDE725", Convert.ToHexString([.. chunks["PLTE"][3..6], .. chunks["PLTE"][^3..]]));
    }

    [Fact]
    public void LightnessRisesEvenlyAlongEachColourMap()
    {
        static double Linear(byte channel) =>
            channel <= 10 ? channel / 255.0 / 12.92 : Math.Pow((channel / 255.0 + 0.055) / 1.055, 2.4);
        foreach (ColourMap map in new[] { ColourMap.Plasma, ColourMap.Viridis })
        {
            double[] lightness = [.. Decode(map.Bar).Chunks["PLTE"].Chunk(3).Skip(1).Select(rgb =>
                116 * Math.Cbrt(0.2126 * Linear(rgb[0]) + 0.7152 * Linear(rgb[1]) + 0.0722 * Linear(rgb[2])) - 16)];
            Assert.True(lightness[^1] - lightness[0] > 70);
            // The maps are even in CAM02-UCS, from which CIELAB's lightness departs a little.
            double even = (lightness[^1] - lightness[0]) * 32 / 254;
            Assert.All(
                lightness.Zip(lightness[32..], (a, b) => (b - a) / even), rise => Assert.InRange(rise, 0.75, 1.35));
        }
    }

    [Theory]
    [InlineData(0, 1, false, "0 0.2 0.4 0.6 0.8 1")]
    [InlineData(-0.31, 0.1, false, "−0.3 −0.2 −0.1 0 0.1")]
    [InlineData(293.15001, 293.15004, false, "293.15001 293.15002 293.15003 293.15004")]
    [InlineData(900, 2e6, true, "1000 10000 1e5 1e6")]
    [InlineData(1.5, 30, true, "2 5 10 20")]
    public void TicksAreRoundNumbers(double low, double high, bool logarithmic, string expected) =>
        Assert.Equal(
            expected, string.Join(' ', new Scale(low, high, logarithmic).Labels(5).Select(label => label.Text)));

    [Fact]
    public void AnyValuesGetAScaleThatHoldsThemAndDistinctLabels() =>
        Gen.Select(
            Gen.OneOf(Gen.Long.Select(BitConverter.Int64BitsToDouble), Gen.Double[-2, 2]), Gen.Double[-17, 40],
            Gen.Bool).Sample(
            (value, power, logarithmic) =>
            {
                double[] values = [value, value * (1 + Math.Pow(10, power)), double.NaN, double.NegativeInfinity];
                Scale scale = Scale.Over(values, logarithmic).Widened(0.05);
                (double Fraction, string Text)[] labels = scale.Labels(7);

                Assert.All(
                    values.Where(own => Scale.CanShow(own, logarithmic)),
                    own => Assert.InRange(scale.Fraction(own), 0, 1));
                Assert.InRange(labels.DistinctBy(label => label.Text).Count(), Math.Max(2, labels.Length), 9);
                Assert.All(labels, label => Assert.InRange(label.Fraction, -0.01, 1.01));
            },
            seed: Shapes.Seed,
            iter: 3000);

    /// <summary>Follows the PNG specification for indexed colours, and checks each chunk's CRC bit by bit.</summary>
    private static (byte[] Pixels, Dictionary<string, byte[]> Chunks) Decode(byte[] png)
    {
        Assert.Equal("89504E470D0A1A0A", Convert.ToHexString(png[..8]));
        Dictionary<string, byte[]> chunks = [];
        for (int at = 8, length; at < png.Length; at += length + 12)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(at));
            uint crc = png[(at + 4)..(at + 8 + length)].Aggregate(uint.MaxValue, (sum, next) =>
                Enumerable.Range(0, 8).Aggregate(sum ^ next, (bits, _) => bits >> 1 ^ (bits & 1) * 0xEDB88320));
            Assert.Equal(~crc, BinaryPrimitives.ReadUInt32BigEndian(png.AsSpan(at + 8 + length)));
            chunks.Add(Encoding.ASCII.GetString(png, at + 4, 4), png[(at + 8)..(at + 8 + length)]);
        }
        Assert.Equal(["IHDR", "PLTE", "tRNS", "IDAT", "IEND"], chunks.Keys);
        Assert.Equal([8, 3, 0, 0, 0], chunks["IHDR"][8..]);
        int columns = BinaryPrimitives.ReadInt32BigEndian(chunks["IHDR"]);
        byte[] pixels = new byte[columns * BinaryPrimitives.ReadInt32BigEndian(chunks["IHDR"].AsSpan(4))];
        using ZLibStream data = new(new MemoryStream(chunks["IDAT"]), CompressionMode.Decompress);
        for (int i = 0; i < pixels.Length; i++)
        {
            if (i % columns == 0)
                Assert.Equal(2, data.ReadByte());
            pixels[i] = (byte)(data.ReadByte() + (i >= columns ? pixels[i - columns] : 0));
        }
        Assert.Equal(-1, data.ReadByte());
        return (pixels, chunks);
    }
}
