namespace Plume.Cli;

/// <summary>The results of a sweep, for people.</summary>
internal static class SweepView
{
    private const int MaxRows = 100, MaxFigures = 5;

    public static void Print(Page page, SweepResult result, string folder)
    {
        SweepText text = new(result, MaxFigures);
        page.Paragraph(result.Plan.Case.Problem.Title, text.Headline);
        page.Table(text.Table(MaxRows));
        page.Paragraph(
            result.Plan.Count > MaxRows ? $"These are the first {MaxRows} points." : "",
            $"The results are in {folder}");
    }
}
