namespace Plume.Problems;

/// <summary>Turns one kind of dimensionless value into the user's.</summary>
/// <param name="Symbol">Empty for a pure number.</param>
internal readonly record struct Unit(double Factor, string Symbol, double Offset = 0)
{
    public static Unit One => new(1, "");

    /// <summary>That of a difference between two such values.</summary>
    public Unit OfDifference => new(Factor, Symbol == "°C" ? "K" : Symbol);

    public double Of(double scaled)
    {
        double value = Factor * scaled + Offset;
        if (Symbol != "s")
            return value;
        // Dropping what scaling and its undoing add to a time lets a run to 10 s end at 10 s.
        double digits = Math.Pow(10, 14 - Math.Floor(Math.Log10(value)));
        return digits is >= 1 and <= 1e22 ? Math.Round(value * digits) / digits : value;
    }

    public double[] Of(double[] scaled) => this == One ? scaled : Array.ConvertAll(scaled, Of);

    /// <summary>A dimensionless value for a message, with the symbol.</summary>
    public string Format(double scaled, int digits = 4) => Amount(Of(scaled), digits);

    public string Format(double[] point) => Formatted.Point(Of(point));

    /// <summary>The same for a value that is in this unit already.</summary>
    public string Amount(double value, int digits = Formatted.ResultDigits) =>
        $"{Formatted.Number(value, digits)} {Symbol}".TrimEnd();

    /// <summary>The heading of a column or an axis.</summary>
    public string Heading(string label) => Symbol.Length == 0 ? label : $"{label} ({Symbol})";
}
