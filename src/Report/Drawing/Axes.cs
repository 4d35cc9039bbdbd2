using System.Numerics;

namespace Plume.Report;

/// <summary>The ticks and titles to the left of and below a rectangle, whose top left corner is the origin.</summary>
internal sealed class Axes(Scale across, Scale up, float height)
{
    public const int BottomMargin = 44, TopMargin = 10;

    private readonly (double Fraction, string Text)[] rows = up.Labels(Math.Min(height / 32, 8));

    public int LeftMargin => 34 + Svg.LetterWidth * Longest(rows);

    public static int Longest((double Fraction, string Text)[] labels) =>
        labels.Select(label => label.Text.Length).DefaultIfEmpty().Max();

    public void Draw(Svg svg, float width, string xTitle, string yTitle, bool grid)
    {
        int spacing = Math.Max(50, 22 + Svg.LetterWidth * Longest(across.Labels(width / 50)));
        List<Vector2[]> ticks = [[new(0, 0), new(0, height), new(width, height)]], rules = [];
        (double Fraction, string Text)[] columns = across.Labels(width / spacing);
        foreach ((double fraction, string text) in width < Svg.LetterWidth * Longest(columns)
            ? columns.Take(1)
            : columns)
        {
            float x = (float)fraction * width;
            ticks.Add([new(x, height), new(x, height + 4)]);
            rules.Add([new(x, 0), new(x, height)]);
            svg.Text(x, height + 15, text);
        }
        foreach ((double fraction, string text) in height < 14 ? rows.Take(1) : rows)
        {
            float y = (float)(1 - fraction) * height;
            ticks.Add([new(-4, y), new(0, y)]);
            rules.Add([new(0, y), new(width, y)]);
            svg.Text(-8, y, text, "end");
        }
        if (grid)
            svg.Stroke(rules, "#e6e9ed");
        svg.Stroke(ticks, "#5b6672");
        svg.Text(width / 2, height + 34, Wording.Shortened(xTitle, 60));
        svg.UprightText(11 - LeftMargin, height / 2, Wording.Shortened(yTitle, 44));
    }
}
