namespace Plume.Analyses;

/// <param name="Amplitude">From peak to valley.</param>
internal readonly record struct Cycle(double Mean, double Amplitude, double Period);

/// <summary>
/// Finds whether a signal ends in cycles that repeat. A cycle runs between two rises through the middle of its range.
/// The thresholds are judgements.
/// </summary>
internal static class Cycles
{
    private const int Repeats = 3;

    /// <summary>
    /// How closely the cycles must agree: in period and amplitude, and in mean as a fraction of the amplitude.
    /// </summary>
    private const double Agreement = 0.01;

    /// <summary>A cycle may rise through its middle this often, as it does after a period doubling.</summary>
    private const int MaxRises = 4;

    /// <summary>A shorter cycle is the time scheme's own.</summary>
    private const int MinSamples = 8;

    /// <summary>A smaller amplitude, relative to the mean, may be the solver's error.</summary>
    private const double Faint = 1e-7;

    /// <summary>The average of the last cycles, or null if they differ.</summary>
    public static Cycle? AtEnd(double[] times, double[] values)
    {
        // The middle is taken from ever longer tails, since the start of a run says nothing of it.
        for (int tail = MinSamples; tail < 2 * values.Length; tail *= 2)
        {
            ReadOnlySpan<double> last = values.AsSpan(Math.Max(values.Length - tail, 0));
            double least = TensorPrimitives.Min(last);
            double most = TensorPrimitives.Max(last);
            double middle = (least + most) / 2;
            int[] rises =
                [.. Enumerable.Range(1, values.Length - 1).Where(i => values[i - 1] < middle && values[i] >= middle)];
            for (int each = 1; each <= MaxRises && Repeats * each < rises.Length; each++)
            {
                int samples = rises[^1] - rises[^(each + 1)];
                if (samples < MinSamples * each || tail < samples)
                    continue;
                Cycle[] cycles = [.. Enumerable.Range(0, Repeats)
                    .Select(k => Measure(times, values, middle, rises[^((k + 1) * each + 1)], rises[^(k * each + 1)]))];
                Cycle mean =
                    new(cycles.Average(c => c.Mean), cycles.Average(c => c.Amplitude), cycles.Average(c => c.Period));
                double longestWait = Enumerable.Range(1, each).Max(k => times[rises[^k]] - times[rises[^(k + 1)] - 1]);
                bool lasts =
                    times[^1] - times[rises[^1]] <= longestWait && most - least <= (1 + Agreement) * mean.Amplitude;
                if (lasts && Agree(cycles, mean))
                    return mean;
            }
        }
        return null;
    }

    private static bool Agree(Cycle[] cycles, Cycle mean)
    {
        double Spread(Func<Cycle, double> figure) => cycles.Max(figure) - cycles.Min(figure);
        return mean.Amplitude > Faint * Math.Abs(mean.Mean) + 1e-11
            && Spread(cycle => cycle.Period) <= Agreement * mean.Period
            && Math.Max(Spread(cycle => cycle.Amplitude), Spread(cycle => cycle.Mean)) <= Agreement * mean.Amplitude;
    }

    /// <summary>The cycle that starts just before one sample and ends just before another.</summary>
    private static Cycle Measure(double[] times, double[] values, double middle, int first, int next)
    {
        double Rise(int i) =>
            double.Lerp(times[i - 1], times[i], (middle - values[i - 1]) / (values[i] - values[i - 1]));
        double start = Rise(first), end = Rise(next);
        double area =
            (values[first] - middle) * (times[first] - start) + (values[next - 1] - middle) * (end - times[next - 1]);
        for (int i = first + 1; i < next; i++)
            area += (values[i - 1] + values[i] - 2 * middle) * (times[i] - times[i - 1]);
        ReadOnlySpan<double> own = values.AsSpan(first..next);
        double peak = Apex(times, values, first + TensorPrimitives.IndexOfMax(own));
        return new(
            middle + area / 2 / (end - start), peak - Apex(times, values, first + TensorPrimitives.IndexOfMin(own)),
            end - start);
    }

    /// <summary>That of the parabola through an extreme sample and its neighbours. A plateau has none.</summary>
    private static double Apex(double[] times, double[] values, int i)
    {
        double before = times[i] - times[i - 1], after = times[i + 1] - times[i];
        double rise = (values[i] - values[i - 1]) / before;
        double fall = (values[i + 1] - values[i]) / after;
        double bend = (fall - rise) / (before + after), slope = rise + bend * before;
        return rise * fall < 0 ? values[i] - slope * slope / (4 * bend) : values[i];
    }
}
