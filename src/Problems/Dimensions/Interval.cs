namespace Plume.Problems;

/// <summary>The least and the greatest of some values.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => Low > High;

    public double Width => High - Low;

    public double Middle => (Low + High) / 2;

    public double Magnitude => Math.Max(0, Math.Max(-Low, High));

    public static Interval Of(ReadOnlySpan<double> values) =>
        values.IsEmpty ? Empty : new(TensorPrimitives.Min(values), TensorPrimitives.Max(values));

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));
}
