namespace Plume.Studies;

/// <summary>What a study has found on the levels that it has finished.</summary>
/// <param name="Status">Null while levels remain to be solved.</param>
/// <param name="Notes">What the error bars leave out, as whole sentences.</param>
internal sealed record ConvergenceResult(
    string Title,
    RunStatus? Status,
    string? Failure,
    int PlannedLevels,
    IReadOnlyList<ConvergenceLevel> Levels,
    IReadOnlyList<ConvergenceQuantity> Quantities,
    IReadOnlyList<string> CurvedWalls,
    IReadOnlyList<string> Notes)
{
    public bool IsAsymptotic => Quantities.Count > 0 && Quantities.All(quantity => quantity.Error.IsTrusted);

    /// <summary>Why some bars are wide, and what the bars miss that can outweigh them, as whole sentences.</summary>
    public IReadOnlyList<string> Warnings =>
    [
        .. Levels.Index().Where(level => level.Item.ChangesPattern).Select(level =>
            $"The flow's pattern changes between levels {level.Index} and {level.Index + 1}, so the bars compare "
            + "different flows. Start from a finer mesh, or choose the pattern with [initial]."),
        .. Quantities.Where(quantity => !quantity.Error.IsTrusted).GroupBy(quantity => quantity.Error.Trend)
            .Select(group => Doubt(group.Key, string.Join(", ", group.Select(quantity => quantity.Label)))),
        .. CurvedWalls.Count == 0 ? [] : new[]
        {
            $"The mesh has curved walls ({string.Join(", ", CurvedWalls)}), and refining it keeps their polygon. The "
                + "bars are for that polygon: its distance from the true shape is not in them. To see that error, mesh "
                + "the geometry more finely.",
        },
    ];

    public static string NameOf(Trend trend) => Spelling.WordOf(trend).Replace('-', ' ');

    private static string Doubt(Trend trend, string labels)
    {
        const string Wider =
            "so the bar is widened and the extrapolation is a guess. Add a level, or start from a finer mesh";
        return trend == Trend.TooFewLevels
            ? $"An order and an error bar need {Richardson.MinLevels} finished levels."
            : $"Not yet asymptotic: {labels}. " + trend switch
            {
                Trend.Oscillating => $"The values go up and down, {Wider}.",
                Trend.OrderTooHigh => $"The order is well above the element's, {Wider}.",
                Trend.OrdersDisagree => $"The orders of the last two triples of levels disagree, {Wider}.",
                Trend.OrderTooLow => $"The order is well below the element's, {Wider}. "
                    + "If it stays low, a corner or a jump in the data sets it.",
                _ => "The changes do not shrink, so even the widened bar may not hold. The meshes may be too coarse or "
                    + "find different "
                    + "flows, or there is no limit, as for the heat flow where two fixed temperatures meet.",
            };
    }
}
