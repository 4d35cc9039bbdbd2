namespace Plume.Studies;

/// <summary>How a quantity behaves on the finest meshes of a study.</summary>
internal enum Trend
{
    TooFewLevels, Zero, Converged, Asymptotic, Oscillating, Diverging, OrderTooLow, OrderTooHigh, OrdersDisagree,
}

/// <summary>The power of the cell size with which a method's error falls.</summary>
/// <param name="Most">Above <paramref name="Least"/> where the order depends on the place.</param>
/// <param name="IsErratic">
/// Whether the error's constant changes from mesh to mesh, as at a point that moves within its cell.
/// </param>
internal readonly record struct ExpectedOrder(double Least, double Most, bool IsErratic = false)
{
    public ExpectedOrder(double order) : this(order, order)
    {
    }
}

/// <summary>NaN stands for undefined.</summary>
/// <param name="Orders">Of each three successive levels, from coarse to fine.</param>
/// <param name="ErrorBar">
/// The distance from the finest level's value within which the value on an infinitely fine mesh should lie.
/// </param>
internal sealed record MeshError(Trend Trend, double[] Orders, double Extrapolated, double ErrorBar)
{
    public double Order => Orders is [.., double last] ? last : double.NaN;

    public bool IsTrusted => Trend is Trend.Zero or Trend.Converged or Trend.Asymptotic;
}

/// <summary>
/// Extrapolates values from meshes whose cells halve, and bounds their error by Roache's grid convergence index. The
/// order, the extrapolation and the bar of an asymptotic sequence are those of Celik et al. (2008) for a constant
/// ratio.
/// </summary>
internal static class Richardson
{
    public const int MinLevels = 3;

    /// <summary>Roache's factors of safety, for an order that has been confirmed and for one that has not.</summary>
    private const double Confirmed = 1.25, Unconfirmed = 3;

    /// <summary>
    /// A judgement: the fraction of the expected order by which an order may differ from it, or from that of the triple
    /// before.
    /// </summary>
    private const double Slack = 0.15;

    /// <summary>
    /// Changes that shrink more slowly cannot be told from those of a value that grows without bound.
    /// </summary>
    private const double SlowestOrder = 0.25;

    /// <param name="values">From coarse to fine.</param>
    /// <param name="noise">The error that the solver may leave in each value.</param>
    public static MeshError Estimate(double[] values, ExpectedOrder expected, double noise)
    {
        if (values.Length < MinLevels)
            return new(Trend.TooFewLevels, [], double.NaN, double.NaN);
        double[] changes = [.. values.Zip(values.Skip(1), (coarse, fine) => fine - coarse)];
        double[] ratios = [.. changes.Zip(changes.Skip(1), (first, second) =>
            Math.Min(Math.Abs(first), Math.Abs(second)) > noise ? first / second : double.NaN)];
        double[] orders = Array.ConvertAll(ratios, ratio => Math.Log2(Math.Abs(ratio)));

        // A last change that is smaller than the method can account for may be luck, so the one before it has a say.
        double change = Math.Max(Math.Abs(changes[^1]), Math.Abs(changes[^2]) / Math.Pow(2, expected.Most));
        if (change <= noise)
        {
            bool isZero = Math.Abs(values[^1]) <= noise;
            return new(isZero ? Trend.Zero : Trend.Converged, orders, isZero ? 0 : values[^1], noise);
        }

        // With one of the two changes lost in the noise there is no order to report, only a side to err on.
        bool stopped = Math.Abs(changes[^1]) <= noise;
        double order = double.IsNaN(orders[^1]) ? (stopped ? double.PositiveInfinity : 0) : orders[^1];
        Trend trend = Classify(order, ratios, expected);
        double extrapolated =
            trend == Trend.Diverging ? double.NaN : values[^1] + (stopped ? 0 : changes[^1] / (ratios[^1] - 1));
        (double safety, double assumed) = trend == Trend.Asymptotic
            ? (expected.IsErratic ? Unconfirmed : Confirmed, Math.Min(order, expected.Least))
            : (Unconfirmed, Math.Clamp(order, SlowestOrder, Math.Max(1, expected.Least / 2)));
        return new(trend, orders, extrapolated, Math.Max(safety * change / (Math.Pow(2, assumed) - 1), noise));
    }

    private static Trend Classify(double order, double[] ratios, ExpectedOrder expected)
    {
        if (order < SlowestOrder)
            return Trend.Diverging;
        if (ratios[^1] < 0)
            return Trend.Oscillating;
        if (order < (1 - Slack) * expected.Least)
            return Trend.OrderTooLow;
        if (order > (1 + Slack) * expected.Most)
            return Trend.OrderTooHigh;

        // A triple that oscillates, or that has no order, gives NaN here and so disagrees.
        bool agrees =
            ratios is not [.., double before, _] || Math.Abs(Math.Log2(before) - order) <= Slack * expected.Most;
        return agrees ? Trend.Asymptotic : Trend.OrdersDisagree;
    }
}
