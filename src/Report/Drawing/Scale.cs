namespace Plume.Report;

/// <summary>The range of an axis or a colour bar. It is never empty.</summary>
internal readonly record struct Scale(double Low, double High, bool Logarithmic = false)
{
    /// <summary>Values that differ by less, relative to their size, differ by round-off.</summary>
    private const double Resolution = 1e-9;

    /// <summary>Leaves space to take differences and margins.</summary>
    private const double Greatest = 1e200;

    public static bool CanShow(double value, bool logarithmic = false) =>
        Math.Abs(value) < Greatest && (!logarithmic || value > 1 / Greatest);

    /// <summary>The least and greatest of the values that can be shown.</summary>
    public static Interval Extremes(ReadOnlySpan<double> values, bool logarithmic = false)
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (CanShow(value, logarithmic))
            {
                least = double.MinNative(least, value);
                most = double.MaxNative(most, value);
            }
        }
        return new(least, most);
    }

    /// <summary>Puts a constant in the middle of a wider range.</summary>
    /// <param name="noise">A difference that counts as none.</param>
    public static Scale Over(ReadOnlySpan<double> values, bool logarithmic = false, double noise = 0)
    {
        (double least, double most) = Extremes(values, logarithmic);
        if (least > most)
            return logarithmic ? new(1, 10, true) : new(0, 1);
        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        noise = Math.Max(noise, 1 / Greatest);
        if (most - least > Math.Max(Resolution * size, noise))
            return new(least, most, logarithmic);
        double half = size > noise || logarithmic ? size / 10 : 1;
        return new(least - half, most + half, logarithmic);
    }

    /// <summary>0 at the low end and 1 at the high one.</summary>
    public double Fraction(double value) => Logarithmic
        ? (Math.Log(value) - Math.Log(Low)) / (Math.Log(High) - Math.Log(Low))
        : (value - Low) / (High - Low);

    public Scale Widened(double fraction)
    {
        double margin = fraction * (Logarithmic ? Math.Log(High) - Math.Log(Low) : High - Low);
        return Logarithmic
            ? new(Low / Math.Exp(margin), High * Math.Exp(margin), true)
            : new(Low - margin, High + margin);
    }

    /// <summary>The least of 1, 2 or 5 times a power of ten that makes no more than so many intervals.</summary>
    public double Step(double intervals)
    {
        double least = (High - Low) / Math.Max(intervals, 1) * (1 - 1e-3);
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    /// <summary>Round values within the range, about so many intervals apart or a little more.</summary>
    public double[] Ticks(double intervals)
    {
        if (!Logarithmic || High < 5 * Low)
            return Multiples(Step(intervals));
        Scale scale = this;
        Scale decades = new(Math.Log10(Low), Math.Log10(High));
        if (decades.High - decades.Low > 2.5)
        {
            return Array.ConvertAll(
                decades.Multiples(Math.Max(1, decades.Step(intervals))), power => Math.Pow(10, power));
        }
        return [.. Enumerable.Range((int)Math.Floor(decades.Low), 4).Select(power => Math.Pow(10, power))
            .SelectMany(power => new[] { power, 2 * power, 5 * power })
            .Where(tick => scale.Fraction(tick) is > -1e-9 and < 1 + 1e-9)];
    }

    /// <summary>
    /// Each tick with its place as a <see cref="Fraction"/>, and with the digits that tell it from its neighbours.
    /// </summary>
    public (double Fraction, string Text)[] Labels(double intervals)
    {
        Scale scale = this;
        int digits = (int)Math.Clamp(Math.Log10(Math.Max(Math.Abs(Low), Math.Abs(High)) / (High - Low)) + 4, 5, 14);
        return Array.ConvertAll(Ticks(intervals), tick => (scale.Fraction(tick), Wording.Number(tick, digits)));
    }

    private double[] Multiples(double step)
    {
        double first = Math.Ceiling(Low / step - 1e-3), last = Math.Floor(High / step + 1e-3);
        return [.. Enumerable.Range(0, (int)(last - first) + 1).Select(i => (first + i) * step)];
    }
}
