namespace Plume.Report;

/// <summary>The maps of the final fields.</summary>
internal sealed class FieldPart
{
    private readonly RunRecord run;
    private readonly FieldMaps[] maps;

    public FieldPart(RunRecord run)
    {
        this.run = run;
        Sections = Section.Of(run.Fields);
        maps = Array.ConvertAll(Sections, section => Maps(section, Viewport.Whole(section)));
    }

    public Section[] Sections { get; }

    public IEnumerable<Picture?> Spreads => maps.Select(map => map.OfSpread(run.Fields.Fields));

    public void Add(HtmlPage page)
    {
        double[] temperatures = FieldMaps.Find(run.Fields.Fields, FieldMaps.Temperature)?.Values ?? [];
        double[] speeds = FieldMaps.Speeds(run.Fields.Fields);
        (double coldest, double warmest) = Scale.Extremes(temperatures);
        page.Heading("Temperature and flow");
        page.Figures("", Pictures(FieldMaps.TemperatureScale(temperatures, run.Summary.Units), speeds));

        Summary summary = run.Summary;
        string Temperature(double value) =>
            Wording.Amount(
                Math.Abs(value) < FieldMaps.Uniformity * (warmest - coldest) ? 0 : value, summary.Units.Temperature, 5);
        if (!Array.TrueForAll(temperatures, value => Scale.CanShow(value)))
        {
            page.Paragraph(
                $"The temperature is not finite {(coldest > warmest ? "anywhere" : "where the map is blank")}.");
        }
        if (coldest > warmest)
            return;
        page.Paragraph($"The temperature runs from {Temperature(coldest)} to {Temperature(warmest)}, with a mean of " +
            $"{Temperature(summary[Quantities.TemperatureMean])}. "
            + (summary[Quantities.VelocityRms] < FieldMaps.Stillness * summary.Units.Velocity.Factor
                ? run.Fields.Materials.Contains(0) ? "The fluid is at rest." : ""
                : "The rms velocity is "
                    + $"{Wording.Amount(summary[Quantities.VelocityRms], summary.Units.Velocity, 5)}."));
    }

    private IEnumerable<Picture?> Pictures(Scale scale, double[] speeds)
    {
        bool mean = run.Case.Problem.Ensemble is not null || run.Summary.Status == RunStatus.Averaged;
        foreach (FieldMaps map in maps)
        {
            yield return map.OfTemperature(run.Fields.Fields, scale, mean ? "Mean temperature" : "Temperature");
            yield return map.OfSpeed(speeds, mean ? "Speed of the mean flow" : "Speed");
        }
        foreach (Section section in Sections)
        {
            foreach ((string name, Viewport end) in Viewport.Whole(section).Ends())
                yield return Maps(section, end).OfTemperature(run.Fields.Fields, scale, $"The {name} end, enlarged");
        }
    }

    private FieldMaps Maps(Section section, Viewport view) => new(section, view, run.Summary.Units, FieldMaps.Fine);
}
