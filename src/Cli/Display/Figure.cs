using System.Globalization;

namespace Plume.Cli.Display;

/// <summary>Numbers as people read them.</summary>
internal static class Figure
{
    /// <summary>Six digits, which the default tolerance supports.</summary>
    public static string Of(double value) => WithDigits(value, 6);

    public static string Of(double[] vector) => $"({string.Join(", ", vector.Select(Of))})";

    public static string Rough(double value) => WithDigits(value, 2);

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Bytes(long bytes) => bytes < 1e9 ? $"{Of(Math.Ceiling(bytes / 1e6))} MB" : $"{Of(Math.Round(bytes / 1e9, 1))} GB";

    public static string WithDigits(double value, int digits)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "-" : value > 0 ? "inf" : "-inf";
        // Adding zero turns -0 into 0.
        string text = (value + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture);
        return text.Replace("e+0", "e").Replace("e+", "e").Replace("e-0", "e-");
    }
}
