using CommunityToolkit.HighPerformance.Buffers;

namespace Plume.Report;

/// <summary>
/// Perceptually uniform colours for values from 0 to 1. The stops are samples of the maps that Nathaniel Smith, Stéfan
/// van der Walt and Eric Firing made for Matplotlib and put in the public domain.
/// </summary>
internal sealed class ColourMap
{
    private const int Colours = 255;

    private readonly byte[] palette = new byte[3 * (1 + Colours)];

    private ColourMap(params ReadOnlySpan<int> stops)
    {
        for (int colour = 0; colour < Colours; colour++)
        {
            double place = colour * (stops.Length - 1.0) / (Colours - 1);
            int below = stops[(int)place];
            int above = stops[(int)Math.Ceiling(place)];
            for (int channel = 0, shift = 16; channel < 3; channel++, shift -= 8)
            {
                palette[3 * (1 + colour) + channel] =
                    (byte)Math.Round(double.Lerp(below >> shift & 255, above >> shift & 255, place % 1));
            }
        }
    }

    public static ColourMap Plasma { get; } = new(
        0x0D0887, 0x330597, 0x5002A2, 0x6A00A8, 0x8405A7, 0x9C179E, 0xB12A90, 0xC33D80,
        0xD35171, 0xE16462, 0xED7953, 0xF68F44, 0xFCA636, 0xFEC029, 0xF9DC24, 0xF0F921);

    public static ColourMap Viridis { get; } = new(
        0x440154, 0x481A6C, 0x472F7D, 0x414487, 0x39568C, 0x31688E, 0x2A788E, 0x23888E,
        0x1F988B, 0x22A884, 0x35B779, 0x54C568, 0x7AD151, 0xA5DB36, 0xD2E21B, 0xFDE725);

    /// <summary>NaN is transparent, and values beyond the range take the colours of its ends.</summary>
    public byte[] ToPng(ReadOnlySpan<float> fractions, int columns)
    {
        using SpanOwner<byte> rented = SpanOwner<byte>.Allocate(fractions.Length);
        Span<byte> pixels = rented.Span;
        Levels.Quantize(fractions, pixels, Colours - 1, 1.5f, 1, Colours, blank: 0);
        return Png.Encode(pixels, columns, palette);
    }

    /// <summary>An image one pixel wide, with the greatest value on top.</summary>
    public byte[] Bar => field ??= ToPng([.. Enumerable.Range(0, Colours).Select(row => 1 - row / (Colours - 1f))], 1);
}
