using System.Numerics;
using CommunityToolkit.HighPerformance.Buffers;

namespace Plume.Report;

/// <summary>
/// Writes lines as SVG path data, to a tenth of a pixel and without the points that make no visible difference.
/// </summary>
internal static class PathData
{
    public const float Tolerance = 0.08f;

    /// <summary>Bounds the cost of simplifying, which is quadratic for a zigzag.</summary>
    private const int Stretch = 128;

    /// <summary>In ASCII.</summary>
    public static byte[] Of(IEnumerable<Vector2[]> lines)
    {
        using ArrayPoolBufferWriter<byte> data = new();
        List<Vector2> kept = [];
        foreach (Vector2[] line in lines)
        {
            long x = 0, y = 0;
            int count = 0;
            foreach (Vector2 point in Simplify(line, kept))
            {
                long nextX = (long)Math.Round(10.0 * point.X);
                long nextY = (long)Math.Round(10.0 * point.Y);
                AppendTenths(data, count switch { 0 => 'M', 1 => 'l', _ => ' ' }, nextX - x);
                AppendTenths(data, ' ', nextY - y);
                x = nextX;
                y = nextY;
                count++;
            }
        }
        return data.WrittenSpan.ToArray();
    }

    public static Vector2[] Simplified(Vector2[] line) => [.. Simplify(line, [])];

    /// <summary>By Douglas and Peucker's method.</summary>
    private static List<Vector2> Simplify(Vector2[] line, List<Vector2> kept)
    {
        kept.Clear();
        kept.AddRange(line.AsSpan(0, Math.Min(1, line.Length)));
        for (int start = 0; start < line.Length - 1; start += Stretch)
            SimplifyAfterFirst(line.AsSpan(start, Math.Min(Stretch + 1, line.Length - start)), kept);
        return kept;
    }

    private static void SimplifyAfterFirst(ReadOnlySpan<Vector2> line, List<Vector2> kept)
    {
        Vector2 chord = line[^1] - line[0];
        float inverse = 1 / Math.Max(chord.LengthSquared(), 1e-12f), worst = Tolerance * Tolerance;
        int farthest = 0;
        for (int i = 1; i < line.Length - 1; i++)
        {
            Vector2 offset = line[i] - line[0];
            float distance =
                (offset - float.ClampNative(Vector2.Dot(offset, chord) * inverse, 0, 1) * chord).LengthSquared();
            if (distance > worst)
            {
                worst = distance;
                farthest = i;
            }
        }
        if (farthest == 0)
        {
            kept.Add(line[^1]);
            return;
        }
        SimplifyAfterFirst(line[..(farthest + 1)], kept);
        SimplifyAfterFirst(line[farthest..], kept);
    }

    private static void AppendTenths(ArrayPoolBufferWriter<byte> data, char lead, long tenths)
    {
        Span<byte> text = data.GetSpan(24);
        text[0] = (byte)lead;
        text[1] = (byte)'-';
        int length = tenths < 0 ? 2 : 1;
        (long whole, long rest) = Math.DivRem(Math.Abs(tenths), 10);
        whole.TryFormat(text[length..], out int digits, provider: CultureInfo.InvariantCulture);
        length += digits;
        text[length] = (byte)'.';
        text[length + 1] = (byte)('0' + rest);
        data.Advance(rest > 0 ? length + 2 : length);
    }
}
