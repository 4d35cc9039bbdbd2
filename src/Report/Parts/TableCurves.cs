namespace Plume.Report;

/// <summary>Turns the columns of a table into curves.</summary>
internal static class TableCurves
{
    /// <param name="x">In rising order.</param>
    public static Series Curve(string name, double[] x, double[] y) =>
        new(name, Thinning.Of([.. x.Zip(y, (across, up) => new ChartPoint(across, up))]), SeriesStyle.Curve);

    /// <summary>The greatest finite magnitude; 0 if there is none.</summary>
    public static double Magnitude(double[] values)
    {
        (double least, double most) = Scale.Extremes(values);
        return Math.Max(0, Math.Max(-least, most));
    }
}
