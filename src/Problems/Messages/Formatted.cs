namespace Plume.Problems;

/// <summary>Numbers as people read them, in messages, on the terminal and in reports.</summary>
internal static class Formatted
{
    /// <summary>The default tolerance of the solvers supports so many.</summary>
    public const int ResultDigits = 6;

    public static string Number(double value, int digits = 4)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "-" : value > 0 ? "inf" : "-inf";
        // Adding zero turns -0 into 0.
        return WithPlainExponent((value + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture));
    }

    public static string WithPlainExponent(string number) =>
        number.Replace("E+0", "e").Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e');

    public static string Result(double value) => Number(value, ResultDigits);

    public static string Point(IEnumerable<double> point, int digits = ResultDigits) =>
        $"({string.Join(", ", point.Select(coordinate => Number(coordinate, digits)))})";

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Percent(double fraction) => $"{Number(100 * fraction, Math.Abs(fraction) < 0.995 ? 2 : 3)}%";
}
