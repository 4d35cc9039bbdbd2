namespace Plume.Studies;

/// <summary>What a source says, and the range of results that agree with it.</summary>
/// <param name="Text">The value as the source prints it.</param>
/// <param name="Value">NaN when the source gives only a sign.</param>
internal sealed record Expected(string Source, string Text, double Value, double Lowest, double Highest)
{
    /// <summary>
    /// Why Plume is known not to meet the source as it is printed. The range then only guards against a change.
    /// </summary>
    public string? Deviation { get; init; }

    public double Tolerance => double.IsNaN(Value) ? double.NaN : Highest - Value;

    /// <summary>
    /// Allows half a unit of the last printed digit, and a fraction of the value for the errors of the mesh and the
    /// source.
    /// </summary>
    public static Expected Published(string source, string printed, double relative)
    {
        string[] parts = printed.Split('e');
        int decimals = parts[0].Split('.') is [_, string fraction] ? fraction.Length : 0;
        int exponent = parts is [_, string power] ? int.Parse(power, CultureInfo.InvariantCulture) : 0;
        double value = double.Parse(printed, CultureInfo.InvariantCulture);
        return Around(source, printed, value, Math.Pow(10, exponent - decimals) / 2 + relative * Math.Abs(value));
    }

    public static Expected Exact(double value, double tolerance) =>
        Around("exact solution", Formatted.Number(value, 10), value, tolerance);

    /// <summary>The default allows for the next term of the error, and is far less than a lost order.</summary>
    public static Expected Order(double order, double tolerance = 0.1, string source = "theory") =>
        Around(source, Formatted.Number(order), order, tolerance);

    public static Expected Negative(string source) => new(source, "< 0", double.NaN, double.MinValue, -double.Epsilon);

    public static Expected AtLeast(string source, double least) =>
        new(source, $">= {Formatted.Number(least)}", double.NaN, least, double.MaxValue);

    /// <summary>NaN and the infinities never agree.</summary>
    public bool Admits(double computed) => Lowest <= computed && computed <= Highest;

    private static Expected Around(string source, string text, double value, double tolerance) =>
        new(source, text, value, value - tolerance, value + tolerance);
}
