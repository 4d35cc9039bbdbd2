namespace Plume.Cli;

/// <summary>The results of a mesh study, for people.</summary>
internal static class ConvergenceView
{
    public static void Print(Page page, ConvergenceResult result, string folder)
    {
        ConvergenceText text = new(result);
        page.Paragraph(result.Title, text.Headline);
        page.Table(text.Levels);
        page.Table(text.Estimates);
        page.Paragraph(text.Remarks);
        page.Paragraph($"The results are in {folder}");
    }
}
