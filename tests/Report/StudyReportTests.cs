using System.Xml.Linq;
using Plume.Formats;
using Plume.Report;
using Plume.Tests.Formats;

namespace Plume.Tests.Report;

public sealed class StudyReportTests
{
    private const string Markup = "<i>'\"&%41#Ж";

    [Fact]
    public void PointsErrorBarsAndFailuresLieWhereTheirValuesSay()
    {
        Series series = new("", [new(10, 0), new(100, 5, Low: 4, High: 7), new(1000, 99, Failed: true), new(1e4, 10)]);
        XElement svg =
            Written(new("", [], [], [], [new("Curve", "Ra", "Nu", [series]) { LogX = true }], "")).Figures.Single().Svg;

        // The plot is 430 by 240 pixels, with margins of 4% across and 5% up and down.
        string[] paths = ReportText.Paths(svg, "stroke", "#0072b2");
        Assert.StartsWith("M148.6 141.8l0 -65.4M", paths[0]);
        Assert.Equal("M15.9 229.1l132.7 -109.1M414.1 10.9", paths[1]);
        Assert.StartsWith("M277.4 236l8 8", ReportText.Paths(svg, "stroke", "#c4281c")[^1]);
        Assert.Contains("failed", ReportText.Labels(svg));
    }

    [Fact]
    public void TextStaysTextEverywhere()
    {
        Chart chart = new(Markup, Markup, Markup, [new(Markup, [new(1, 1)])]);
        ReportText report =
            Written(new(Markup, [Markup], [Markup], [new([Markup], [[Markup]]) { Caption = Markup }], [chart], Markup));

        Assert.DoesNotContain("<i>", report.Html);
        Assert.Equal(10, report.Html.Split("&lt;i&gt;&apos;&quot;&amp;%41#Ж").Length - 1);
        Assert.Equal(3, ReportText.Labels(report.Figures.Single().Svg).Count(label => label == Markup));
    }

    [Fact]
    public void AChartWithNothingToShowIsLeftOut()
    {
        Chart chart = new("", "", "", [new("", [new(1, -1), new(2, double.NaN)]), new("", [])]) { LogY = true };
        Assert.Empty(Written(new("", [], [], [], [chart], "")).Figures);
    }

    [Fact]
    public void AnyAmountOfAnythingStaysUnderFiveMegabytes()
    {
        string huge = new('"', 4_000_000);
        Chart chart = new(
            huge, huge, huge,
            [new(huge, [.. Enumerable.Range(0, 9000).Select(i => new ChartPoint(i, Math.Sin(i * i)))])]);
        TextTable table = new([huge], [.. Enumerable.Repeat(new[] { huge }, 5000)]);
        string html = Written(new(
            huge, [huge], [.. Enumerable.Repeat(huge, 999)], [table], [.. Enumerable.Repeat(chart, 99)], huge)).Html;

        Assert.All(["Further figures are left out", " warnings.", " rows.", "The case is cut short"],
            words => Assert.Contains(words, html));
    }

    private static ReportText Written(StudyRecord study) =>
        new(SampleResults.Written(stream => StudyReport.Write(stream, study)));
}
