namespace Plume.Simulation.Results;

/// <summary>How the members differ at the end of a run. The measures are Fiordilino and Khankan's, Definition 12.</summary>
internal sealed record EnsembleResult
{
    public required int Members { get; init; }

    public required FieldPair Variance { get; init; }

    public required FieldPair RelativeFluctuation { get; init; }

    public required FieldPair LyapunovExponent { get; init; }

    public required FieldPair PredictabilityHorizon { get; init; }

    public required Energy Energy { get; init; }

    public required int StepHalvings { get; init; }

    public required IReadOnlyList<BoundarySpread> Boundaries { get; init; }

    public required IReadOnlyList<ProbeSpread> Probes { get; init; }
}

internal readonly record struct FieldPair(double Velocity, double Temperature);

/// <summary>Of the mean fields: ½‖u‖², ‖T‖, and their sum.</summary>
internal readonly record struct Energy(double Velocity, double Temperature, double Total);

/// <summary>One quantity over the members: mean, standard deviation, and the 5, 50 and 95% quantiles.</summary>
internal sealed record Spread(double Mean, double Std, double Q05, double Q50, double Q95);

internal sealed record BoundarySpread(string Name, Spread HeatFlow, Spread Nusselt);

internal sealed record ProbeSpread(string Name, Spread Temperature, Spread[] Velocity, Spread Pressure);
