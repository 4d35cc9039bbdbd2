using Plume.Studies;

namespace Plume.Cli;

/// <summary>The results of a sweep, for people.</summary>
internal static class SweepView
{
    private const int MostRows = 100, MostFigures = 5;

    public static void Print(Page page, SweepResult result, string folder)
    {
        SweepText text = new(result, MostFigures);
        page.Paragraph(result.Plan.Case.Problem.Title, text.Headline);
        page.Table(text.Headings, text.Rows.Take(MostRows), text.TextColumns);
        page.Paragraph(result.Plan.Count > MostRows ? $"These are the first {MostRows} points." : "", $"The results are in {folder}");
    }
}
