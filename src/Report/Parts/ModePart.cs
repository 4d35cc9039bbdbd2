namespace Plume.Report;

/// <summary>The disturbance that makes a steady state unstable.</summary>
internal static class ModePart
{
    public static void Add(HtmlPage page, FieldSnapshot fields, Section[] sections, Units units)
    {
        if (FieldMaps.Find(fields.Fields, Quantities.TemperatureMode.Name) is null)
            return;
        page.Figures("The unstable mode", sections.Select(section =>
            new FieldMaps(section, Viewport.Whole(section), units, FieldMaps.Fine).OfMode(fields.Fields)));
    }
}
