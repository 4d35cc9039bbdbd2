namespace Plume.Problems;

/// <summary>A figure that follows from a quantity: over the members, over time or over the domain.</summary>
/// <param name="Unit">From that of the quantity, in a case in SI.</param>
internal sealed record Statistic(
    string Section, string Name, string Label, Func<Unit, Units, Unit> Unit, string Meaning)
{
    public const string Oscillation = "oscillation", Errors = "errors";
    private const string Ensemble = Quantity.Ensemble;

    public static readonly Statistic
        Mean = new(Ensemble, "mean", "mean", Same, "over the members"),
        Std = new(Ensemble, "std", "std", Difference, "their standard deviation, which divides by their number"),
        Q05 = new(Ensemble, "q05", "5%", Same, "a quantile, interpolated between them"),
        Q50 = new(Ensemble, "q50", "50%", Same, "the median"),
        Q95 = new(Ensemble, "q95", "95%", Same, "a quantile");

    public static readonly Statistic
        Variance = OfField("variance", "variance", SquaredNorm,
            "the mean over members of the squared L² distance from the mean field"),
        RelativeFluctuation = OfField("relative_fluctuation", "relative fluctuation", None,
            "how far the members are apart, relative to their size"),
        LyapunovExponent = OfField("lyapunov_exponent", "Lyapunov exponent", (_, units) => units[UnitOf.Rate],
            "the effective rate at which the members separate: negative when they approach each other"),
        PredictabilityHorizon = OfField("predictability_horizon", "predictability horizon", (_, units) => units.Time,
            "the time in which the fluctuation grows to the threshold δ at that rate"),
        Energy = OfField("energy", "energy", None, "½‖u‖² or ‖T‖ of the mean field, without dimensions");

    public static readonly Statistic
        TimeMean = new(Oscillation, "mean", "mean", Same, "over the last three cycles"),
        Amplitude = new(Oscillation, "amplitude", "peak to valley", Difference, "from peak to valley"),
        Period = new(Oscillation, "period", "period", (_, units) => units.Time, "of a cycle");

    public static readonly Statistic
        WindowMean = new(Quantity.Average, "mean", "mean over time", Same, "over the window"),
        WindowStd = new(Quantity.Average, "std", "std", Difference, "the standard deviation about that mean"),
        WindowError = new(Quantity.Average, "error", "95% error", Difference, "half the 95% interval of the mean");

    public static readonly Statistic
        LinfL2 =
            new(Errors, "linf_l2", "max L2", (unit, units) => Norm(unit, units, 1), "the largest L² norm of any step"),
        LinfH1 = new(Errors, "linf_h1", "max H1", (unit, units) => Norm(unit, units, 1 / units.Length.Factor),
            "the same of the H¹ seminorm"),
        L2H1 = new(
            Errors, "l2_h1", "L2 H1",
            (unit, units) => Norm(unit, units, Math.Sqrt(units.Time.Factor) / units.Length.Factor),
                "the root of Δt Σ of the squared H¹ seminorms");

    /// <summary>Whether it measures a field over the domain, and so comes before the field in a key.</summary>
    public bool IsOfWholeField { get; private init; }

    private static Statistic OfField(string name, string label, Func<Unit, Units, Unit> unit, string meaning) =>
        new(Ensemble, name, label, unit, meaning) { IsOfWholeField = true };

    private static Unit Same(Unit unit, Units units) => unit;

    private static Unit Difference(Unit unit, Units units) => unit.OfDifference;

    private static Unit None(Unit unit, Units units) => units[UnitOf.Number];

    private static Unit Norm(Unit unit, Units units, double factor) =>
        new(unit.Factor * Math.Sqrt(units[UnitOf.Volume].Factor) * factor, "");

    private static Unit SquaredNorm(Unit unit, Units units) => new(
        unit.Factor * unit.Factor * units[UnitOf.Volume].Factor,
        $"({unit.OfDifference.Symbol})² {units[UnitOf.Volume].Symbol}");
}
