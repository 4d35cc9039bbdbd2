namespace Plume.Studies;

/// <summary>A study in words and tables, the same for the terminal and the report.</summary>
internal sealed class ConvergenceText(ConvergenceResult result)
{
    public string Headline =>
        $"{result.Status?.ToString() ?? "Running"}: {result.Levels.Count} of {result.PlannedLevels} levels"
            + (result.Levels.Count < Richardson.MinLevels ? "."
                : result.IsAsymptotic ? ". Every quantity is asymptotic or has converged."
                : ". Some quantities are not yet asymptotic, and have wider bars.");

    public TextTable Levels => new(
        ["level", "mesh.refine", "cells", "unknowns", "steps", "seconds"], [.. result.Levels.Select((level, i) => new[]
        {
            $"{i + 1}", $"{level.Refine}", $"{level.Cells}", $"{level.Summary[Quantities.Unknowns]}",
            $"{level.Summary.Steps}",
            Formatted.Number(Math.Round(level.Summary.Performance.Seconds, 3), 6),
        })]);

    /// <summary>All but those that are zero.</summary>
    public IEnumerable<ConvergenceQuantity> Shown => result.Quantities.Where(quantity => !IsZero(quantity));

    public TextTable Estimates =>
        new(
        [
            "quantity", "verdict", .. result.Levels.Select((_, i) => $"level {i + 1}"), "error bar", "GCI", "order",
            "extrapolated",
        ], [.. Shown.Select(Row)], TextColumns: 2);

    /// <summary>How to read the table, and what it leaves out.</summary>
    public IEnumerable<string> Remarks
    {
        get
        {
            if (result.Quantities.Any(IsZero))
            {
                yield return $"Zero to the solver's tolerance: "
                    + $"{string.Join(", ", result.Quantities.Where(IsZero).Select(q => q.Label))}.";
            }

            if (result.Levels.Count >= Richardson.MinLevels)
            {
                yield return $"The error bar lies either side of level {result.Levels.Count}. "
                    + "The GCI is the bar over the value, or for a temperature over the field's range.";
            }
            foreach (string note in result.Notes)
                yield return note;
        }
    }

    public static string Heading(ConvergenceQuantity quantity) =>
        quantity.Label + (quantity.Unit.Length > 0 ? $" ({quantity.Unit})" : "");

    /// <summary>An insulated wall needs no three levels to show that it passes no heat.</summary>
    private static bool IsZero(ConvergenceQuantity quantity) =>
        quantity.Error.Trend == Trend.Zero
            || (quantity.Error.Trend == Trend.TooFewLevels && quantity.Values.All(value => value == 0));

    private static string[] Row(ConvergenceQuantity quantity)
    {
        MeshError error = quantity.Error;

        // Two digits beyond the bar show the last change.
        double sure = Math.Log10(Math.Abs(quantity.Values[^1]) / error.ErrorBar);
        int digits = double.IsFinite(sure) ? Math.Clamp((int)sure + 3, 6, 10) : 6;
        return
        [
            Heading(quantity), ConvergenceResult.NameOf(error.Trend),
            .. quantity.Values.Select(value => Formatted.Number(value, digits)),
            Formatted.Number(error.ErrorBar, 2), double.IsNaN(quantity.Index) ? "-" : Formatted.Percent(quantity.Index),
            Formatted.Number(error.Order, 3),
            Formatted.Number(error.Extrapolated, digits),
        ];
    }
}
