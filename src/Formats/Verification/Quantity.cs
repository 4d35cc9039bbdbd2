using Plume.Simulation.Results;

namespace Plume.Formats.Verification;

/// <summary>A figure in the summary of one run.</summary>
internal sealed record Quantity(string Name, Func<Summary, double> Read)
{
    public static Quantity VelocityRms { get; } = new("rms velocity", summary => summary.VelocityRms);

    public static Quantity Nusselt(string wall) => new("Nu", summary => Wall(summary, wall).Nusselt);

    public static Quantity NusseltGradient(string wall) => new("Nu from gradient", summary => Wall(summary, wall).NusseltGradient);

    public static Quantity VelocityMax(string line, int axis) =>
        new($"{"uvw"[axis]} max", summary => summary.Lines.Single(result => result.Name == line).VelocityMax[axis]);

    public static Quantity Temperature(string probe) =>
        new($"T at {probe}", summary => summary.Probes.Single(result => result.Name == probe).Temperature);

    /// <summary>The largest over the steps.</summary>
    public static Quantity ErrorL2(string field) => new($"{field} L2", summary => Error(summary, field).LinfL2);

    /// <inheritdoc cref="ErrorL2"/>
    public static Quantity ErrorH1(string field) => new($"{field} H1", summary => Error(summary, field).LinfH1);

    public static Quantity ErrorL2H1(string field) => new($"{field} L2(H1)", summary => Error(summary, field).L2H1);

    public Measurement Of(Trial trial) => new(trial.Label, Name, [trial], runs => Read(runs[0]));

    /// <summary>The order at which an error falls when the cells, the step or both are halved. The finer run gives the label.</summary>
    public Measurement Order(Trial coarse, Trial fine) =>
        new(fine.Label, $"order of {Name}", [coarse, fine], runs => Math.Log2(Read(runs[0]) / Read(runs[1])));

    private static BoundaryResult Wall(Summary summary, string name) => summary.Boundaries.Single(wall => wall.Name == name);

    private static FieldError Error(Summary summary, string field) => summary.Errors.Single(error => error.Field == field);
}
