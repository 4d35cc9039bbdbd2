namespace Plume.Problems;

internal sealed record EnsembleSettings
{
    /// <summary>Null takes the length of the lists in <see cref="Vary"/>, or one bred pair.</summary>
    public int? Members { get; init; }

    public long Seed { get; init; }

    public IReadOnlyList<Variation> Vary { get; init; } = [];

    public Breeding? Breeding { get; init; }

    /// <summary>δ of the predictability horizon.</summary>
    public double PredictabilityThreshold { get; init; } = 0.15;

    /// <summary>τ of the effective Lyapunov exponent; null is the whole run.</summary>
    public double? LyapunovWindow { get; init; }
}

/// <param name="Interval">The time between two rescalings; null is one step.</param>
internal sealed record Breeding(double Amplitude = 0.01, double? Interval = null, int Cycles = 5);

/// <summary>How one parameter differs between the members.</summary>
internal abstract record Variation(string Parameter);

internal sealed record ListVariation(string Parameter, double[] Values) : Variation(Parameter);

internal sealed record RangeVariation(string Parameter, double From, double To) : Variation(Parameter);

internal sealed record UniformVariation(string Parameter, double Low, double High) : Variation(Parameter);

internal sealed record NormalVariation(string Parameter, double Mean, double Deviation) : Variation(Parameter);
