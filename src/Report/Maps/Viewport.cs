using System.Numerics;

namespace Plume.Report;

/// <summary>The part of a section that a figure shows, in true proportions.</summary>
/// <param name="Zoom">Pixels per unit of length.</param>
internal readonly record struct Viewport(Scale Across, Scale Up, double Zoom)
{
    /// <summary>In pixels. Two figures of the usual width fit side by side, and the longest fills the page.</summary>
    private const double Usual = 350, Longest = 860, Tallest = 720;

    private const double Slender = 10;

    public float Width => (float)(Zoom * (Across.High - Across.Low));

    public float Height => (float)(Zoom * (Up.High - Up.Low));

    private double Aspect => (Across.High - Across.Low) / (Up.High - Up.Low);

    public static Viewport Whole(Section section)
    {
        (double left, double right) = Scale.Extremes(section.X);
        (double bottom, double top) = Scale.Extremes(section.Y);
        double width = right - left, height = top - bottom;
        double zoom = width > 1.6 * height
            ? Math.Min(Longest / width, Usual / height)
            : Math.Min(Usual / width, Tallest / height);
        return new(new(left, right), new(bottom, top), zoom);
    }

    public Vector2 Pixel(double x, double y) => new((float)((x - Across.Low) * Zoom), (float)((Up.High - y) * Zoom));

    /// <summary>Close views of the two ends of a slender section, where its flow turns; otherwise none.</summary>
    public (string Name, Viewport View)[] Ends()
    {
        static (Scale First, Scale Last) Split(Scale whole, double length) =>
            (new(whole.Low, whole.Low + length), new(whole.High - length, whole.High));

        if (Aspect > Slender)
        {
            double length = 2.5 * (Up.High - Up.Low);
            (Scale left, Scale right) = Split(Across, length);
            return [("left", new(left, Up, Usual / length)), ("right", new(right, Up, Usual / length))];
        }
        if (Aspect < 1 / Slender)
        {
            double length = 6 * (Across.High - Across.Low);
            (Scale bottom, Scale top) = Split(Up, length);
            return [("bottom", new(Across, bottom, Tallest / length)), ("top", new(Across, top, Tallest / length))];
        }
        return [];
    }
}
