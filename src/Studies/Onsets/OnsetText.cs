namespace Plume.Studies;

/// <summary>An onset in words and a table, the same for the terminal and the report.</summary>
internal static class OnsetText
{
    public static string Headline(OnsetResult result)
    {
        if (result.Critical is not { } critical)
            return result.Failure ?? "Interrupted before the onset was found.";
        string at = result.Plan.Describe(result.Value);
        Units units = critical.Summary.Units;
        return result.IsTurningPoint
            ? $"The steady state ceases to exist at {at}, where its branch turns back. The flow then jumps to another."
            : $"The steady state loses its stability at {at}. " + (result.Frequency > 0
                ? $"The new motion oscillates, at a frequency of {units[UnitOf.Rate].Amount(result.Frequency)} and a "
                    + $"period of {units.Time.Amount(1 / result.Frequency)}."
                : "The new motion is steady.");
    }

    /// <summary>Those of the last stable state, since the others only say that theirs is not.</summary>
    public static IReadOnlyList<string> Warnings(OnsetResult result) =>
        result.Samples.LastOrDefault(sample => sample.IsStable == 1)?.Summary.Warnings ?? [];

    public static Unit Rate(OnsetResult result) =>
        result.Samples is [OnsetSample first, ..] ? first.Summary.Units[UnitOf.Rate] : Unit.One;

    public static TextTable Table(OnsetResult result) => new(
        [
            result.Plan.Key, Quantities.Rayleigh.Label, Rate(result).Heading(Quantities.GrowthRate.Label),
            Rate(result).Heading(Quantities.Frequency.Label),
        ],
        [
            .. result.Samples.OrderBy(sample => sample.Value).Select<OnsetSample, string[]>(sample =>
            [
                Formatted.Result(sample.Value), Formatted.Result(sample.Summary[Quantities.Rayleigh]),
                Formatted.Number(sample.GrowthRate, 3), Formatted.Number(sample.Frequency),
            ]),
        ],
        0);
}
