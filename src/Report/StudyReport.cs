namespace Plume.Report;

/// <summary>Writes the <c>report.html</c> of a series of runs.</summary>
internal static class StudyReport
{
    private const int RowsOnAScreen = 18;

    public static void Write(Stream stream, StudyRecord study)
    {
        HtmlPage page = new(stream, study.Title);
        foreach (string paragraph in study.Paragraphs)
            page.Paragraph(paragraph);
        page.Warnings(study.Warnings);
        if (study.Mode is (FieldSnapshot fields, Units units))
            ModePart.Add(page, fields, Section.Of(fields), units);
        bool curvesFirst = study.Tables.Sum(table => table.Rows.Count) > RowsOnAScreen;
        IEnumerable<Picture?> curves = study.Charts.Select(ChartDrawing.Draw);
        page.Figures("Curves", curvesFirst ? curves : []);
        if (study.Tables.Count > 0)
            page.Heading("Results");
        foreach (TextTable table in study.Tables)
            page.Table(table);
        page.Figures("Curves", curvesFirst ? [] : curves);
        page.Finish(study.CaseText);
    }
}
