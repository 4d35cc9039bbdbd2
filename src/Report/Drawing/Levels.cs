using System.Numerics;

namespace Plume.Report;

/// <summary>Turns values into the bytes of colours or bands.</summary>
internal static class Levels
{
    /// <summary>
    /// The whole part of scale × value + offset, kept within bounds. What is not finite has a byte of its own.
    /// </summary>
    public static void Quantize(
        ReadOnlySpan<float> values, Span<byte> bytes, float scale, float offset, int least, int most, byte blank)
    {
        Vector<uint> Of(ReadOnlySpan<float> some)
        {
            Vector<float> level = new Vector<float>(some) * scale + new Vector<float>(offset);
            Vector<int> whole = Vector.ConvertToInt32Native(Vector.ClampNative(level, new(least), new(most)));
            return (Vector<uint>)Vector.ConditionalSelect((Vector<int>)Vector.IsFinite(level), whole, new(blank));
        }

        int i = 0, n = Vector<float>.Count;
        for (; i + 4 * n <= values.Length; i += 4 * n)
        {
            Vector.Narrow(
                Vector.Narrow(Of(values[i..]), Of(values[(i + n)..])),
                Vector.Narrow(Of(values[(i + 2 * n)..]), Of(values[(i + 3 * n)..]))).CopyTo(bytes[i..]);
        }
        Span<float> last = stackalloc float[n];
        for (; i < values.Length; i++)
        {
            last[0] = values[i];
            bytes[i] = (byte)Of(last)[0];
        }
    }
}
