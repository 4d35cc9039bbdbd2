using System.Buffers;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text;
using CommunityToolkit.HighPerformance.Buffers;

namespace Plume.Report;

/// <summary>Reads single fields back from the files of <see cref="VtkXml"/>, and seeks past the rest.</summary>
internal static class FrameReader
{
    private const int LengthBytes = sizeof(ulong), LongestLine = 400;

    /// <summary>Null if the file is gone or damaged, or its field is not of the same size.</summary>
    /// <param name="like">The same field at another time.</param>
    public static PointField? Read(string path, PointField like)
    {
        try
        {
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            while (ReadLine(file) is { } line)
            {
                if (!line.StartsWith("<DataArray ", StringComparison.Ordinal))
                    continue;
                long start = file.Position;
                using SpanOwner<byte> head = SpanOwner<byte>.Allocate((int)EncodedLength(1));
                if (!Decode(file, head.Span))
                    return null;
                long length = BitConverter.ToUInt32(head.Span);
                file.Position = start;
                if (line.Contains($"Name=\"{like.Name}\"", StringComparison.Ordinal))
                    return length == (long)like.Values.Length * sizeof(double) ? ReadValues(file, like) : null;
                file.Position += EncodedLength(length);
            }
            return null;
        }
        catch (Exception error) when (OutputFolder.IsWriteFailure(error))
        {
            return null;
        }
    }

    private static long EncodedLength(long dataBytes) => (LengthBytes + dataBytes + 2) / 3 * 4;

    private static PointField? ReadValues(Stream file, PointField like)
    {
        int length = like.Values.Length * sizeof(double);
        using SpanOwner<byte> data = SpanOwner<byte>.Allocate((int)EncodedLength(length));
        return Decode(file, data.Span)
            ? like with { Values = MemoryMarshal.Cast<byte, double>(data.Span.Slice(LengthBytes, length)).ToArray() }
            : null;
    }

    private static bool Decode(Stream file, Span<byte> buffer)
    {
        file.ReadExactly(buffer);
        return Base64.DecodeFromUtf8InPlace(buffer, out _) == OperationStatus.Done;
    }

    private static string? ReadLine(Stream file)
    {
        StringBuilder line = new();
        for (int next = file.ReadByte(); next != '\n'; next = file.ReadByte())
        {
            if (next < 0 || line.Length > LongestLine)
                return null;
            line.Append((char)next);
        }
        return line.ToString();
    }
}
