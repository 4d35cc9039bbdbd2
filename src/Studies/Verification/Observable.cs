namespace Plume.Studies;

/// <summary>A figure in the summary of one run, under the name that the literature has for it.</summary>
internal sealed record Observable(string Name, Func<Summary, double> Read)
{
    /// <summary>A figure that the run lacks is undefined, and misses.</summary>
    public Observable(string name, Quantity quantity)
        : this(name, summary => summary.Figures.Find(quantity) ?? double.NaN)
    {
    }

    public static Observable VelocityRms { get; } = new("rms velocity", Quantities.VelocityRms);

    public static Observable Nusselt(string wall) => new("Nu", Quantities.Nusselt.OnBoundary(wall));

    public static Observable NusseltGradient(string wall) =>
        new("Nu from gradient", Quantities.NusseltGradient.OnBoundary(wall));

    public static Observable VelocityMax(string line, int axis) =>
        new($"{"uvw"[axis]} max", Quantities.VelocityMax.OnLine(line).Along(axis));

    public static Observable Temperature(string probe) => new($"T at {probe}", Quantities.Temperature.AtProbe(probe));

    public static Observable ErrorL2(string field) => Error(field, "L2", Statistic.LinfL2);

    public static Observable ErrorH1(string field) => Error(field, "H1", Statistic.LinfH1);

    public static Observable ErrorL2H1(string field) => Error(field, "L2(H1)", Statistic.L2H1);

    public Measurement Of(Trial trial) => new(trial.Label, Name, [trial], runs => Read(runs[0]));

    /// <summary>
    /// The order at which an error falls when the cells, the step or both are halved. The finer run gives the label.
    /// </summary>
    public Measurement Order(Trial coarse, Trial fine) =>
        new(fine.Label, $"order of {Name}", [coarse, fine], runs => Math.Log2(Read(runs[0]) / Read(runs[1])));

    private static Observable Error(string field, string name, Statistic norm) =>
        new($"{field} {name}", summary => summary[$"{norm.Section}.{field}.{norm.Name}"]);
}
