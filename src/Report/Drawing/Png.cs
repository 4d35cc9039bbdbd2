using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using CommunityToolkit.HighPerformance;
using CommunityToolkit.HighPerformance.Buffers;

namespace Plume.Report;

/// <summary>Encodes an image of up to 256 colours. Colour 0 is transparent.</summary>
internal static class Png
{
    private const byte EightBits = 8, Indexed = 3, DifferenceFromAbove = 2;

    /// <summary>
    /// The rows of a smooth field differ by runs of equal bytes, so a search for other repeats would only cost time.
    /// </summary>
    private static readonly ZLibCompressionOptions Runs =
        new() { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };

    /// <param name="pixels">Row by row from the top.</param>
    /// <param name="palette">Red, green and blue of each colour.</param>
    public static byte[] Encode(ReadOnlySpan<byte> pixels, int columns, ReadOnlySpan<byte> palette)
    {
        int rows = pixels.Length / columns;
        using ArrayPoolBufferWriter<byte> data = new(1 << 16), file = new(1 << 16);
        using (ZLibStream deflater = new(data.AsStream(), Runs, leaveOpen: true))
        {
            byte[] line = new byte[1 + columns];
            line[0] = DifferenceFromAbove;
            for (int row = 0; row < rows; row++)
            {
                ReadOnlySpan<byte> above = row > 0 ? pixels.Slice((row - 1) * columns, columns) : new byte[columns];
                TensorPrimitives.Subtract(pixels.Slice(row * columns, columns), above, line.AsSpan(1));
                deflater.Write(line);
            }
        }
        Append(file, [0x89, .. "PNG\r\n\u001a\n"u8]);
        AppendChunk(
            file, "IHDR"u8, [.. BigEndian((uint)columns), .. BigEndian((uint)rows), EightBits, Indexed, 0, 0, 0]);
        AppendChunk(file, "PLTE"u8, palette);
        AppendChunk(file, "tRNS"u8, [0]);
        AppendChunk(file, "IDAT"u8, data.WrittenSpan);
        AppendChunk(file, "IEND"u8, []);
        return file.WrittenSpan.ToArray();
    }

    private static void AppendChunk(ArrayPoolBufferWriter<byte> file, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        Append(file, [.. BigEndian((uint)data.Length), .. type]);
        Append(file, data);
        Append(file, BigEndian(Crc32.HashToUInt32(file.WrittenSpan[^(type.Length + data.Length)..])));
    }

    private static void Append(ArrayPoolBufferWriter<byte> file, ReadOnlySpan<byte> bytes) =>
        BuffersExtensions.Write(file, bytes);

    private static byte[] BigEndian(uint number)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
        return bytes;
    }
}
