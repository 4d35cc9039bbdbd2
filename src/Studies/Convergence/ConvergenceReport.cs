namespace Plume.Studies;

/// <summary>Writes <c>converge.html</c>: the tables, and each quantity against the number of cells.</summary>
internal static class ConvergenceReport
{
    public static void Write(Stream stream, ConvergenceResult result, string caseText)
    {
        ConvergenceText text = new(result);
        IEnumerable<string> ofLevels =
            result.Levels.SelectMany((level, i) => level.Summary.Warnings.Select(warning => (i, warning)))
                .DistinctBy(entry => entry.warning).Select(entry => $"Level {entry.i + 1}: {entry.warning}");
        StudyReport.Write(stream, new(
            result.Title.Length > 0 ? $"{result.Title}: mesh convergence" : "Mesh convergence",
            [text.Headline, .. text.Remarks],
            [.. result.Failure is null ? [] : new[] { result.Failure }, .. result.Warnings, .. ofLevels],
            [text.Estimates, text.Levels],
            [.. text.Shown.Where(quantity => quantity.Error.Trend != Trend.Converged)
                .Select(quantity => Curve(result, quantity))],
            caseText));
    }

    private static Chart Curve(ConvergenceResult result, ConvergenceQuantity quantity)
    {
        MeshError error = quantity.Error;
        double finest = quantity.Values[^1];
        ChartPoint[] points =
            [.. result.Levels.Zip(quantity.Values, (level, value) => new ChartPoint(level.Cells, value))];
        points[^1] = points[^1] with { Low = finest - error.ErrorBar, High = finest + error.ErrorBar };
        List<Series> series = [new("computed", points)];
        if (double.IsFinite(error.Extrapolated))
        {
            series.Add(new(
                "extrapolated", [.. points.Select(point => new ChartPoint(point.X, error.Extrapolated))],
                SeriesStyle.Dashed));
        }
        string caption = $"{quantity.Label}: {ConvergenceResult.NameOf(error.Trend)}";
        return new(caption, "cells", ConvergenceText.Heading(quantity), series) { LogX = true };
    }
}
