namespace Plume.Analyses;

/// <summary>
/// Remembers enough of a run's probes and Nusselt numbers to find a periodic end state. Each level keeps the latest
/// samples at an eighth of the rate of the one before, so a fixed memory resolves periods from ten steps to a million.
/// </summary>
internal sealed class OscillationMonitor
{
    private const int Levels = 5, Thinning = 8, SamplesPerLevel = 2048;

    private readonly (int Column, Quantity Quantity)[] signals;

    /// <summary>By level, then slot: the time and the signals.</summary>
    private readonly Buffer<double> samples;
    private long recorded;

    public OscillationMonitor(HistoryLayout layout, Arena arena)
    {
        // Checkpoints hold the signals in this order.
        signals =
        [
            .. layout.Columns.Index().Skip(layout.ProbeColumn(0, 0)),
            .. layout.Columns.Index().Where(column => column.Item.Is(Quantities.Nusselt)),
        ];
        samples = arena.Allocate<double>((long)Levels * SamplesPerLevel * (signals.Length + 1));
    }

    public void Record(double time, ReadOnlySpan<double> row)
    {
        for (int level = 0, stride = 1; level < Levels && recorded % stride == 0; level++, stride *= Thinning)
        {
            Span<double> sample = Sample(level, recorded / stride);
            sample[0] = time;
            for (int i = 0; i < signals.Length; i++)
                sample[i + 1] = row[signals[i].Column];
        }
        recorded++;
    }

    public void Serialize(StateArchive archive)
    {
        recorded = archive.Count("oscillation.count", recorded);
        for (int level = 0, stride = 1; level < Levels; level++, stride *= Thinning)
        {
            int filled = (int)Math.Min((recorded + stride - 1) / stride, SamplesPerLevel), each = signals.Length + 1;
            Span<double> table = samples.Slice((long)level * SamplesPerLevel * each, filled * each);
            archive.SerializeTable($"oscillation.level{level}", table, rows: filled);
        }
    }

    /// <summary>Adds the signals that end periodic.</summary>
    public void AddTo(Figures figures)
    {
        for (int signal = 0; signal < signals.Length; signal++)
        {
            for (int level = 0, stride = 1; level < Levels; level++, stride *= Thinning)
            {
                long count = (recorded + stride - 1) / stride;
                if (Cycles.AtEnd(Series(level, count, 0), Series(level, count, signal + 1)) is { } cycle)
                {
                    figures.AddScaled(signals[signal].Quantity.As(Statistic.TimeMean), cycle.Mean);
                    figures.AddScaled(signals[signal].Quantity.As(Statistic.Amplitude), cycle.Amplitude);
                    figures.AddScaled(signals[signal].Quantity.As(Statistic.Period), cycle.Period);
                    break;
                }
                if (count <= SamplesPerLevel)
                    break;
            }
        }
    }

    /// <summary>Whether the Nusselt numbers have stayed within a fraction of the largest since some time.</summary>
    public bool IsCalmSince(double time, double fraction)
    {
        double moved = 0, largest = 0;
        for (int level = 0, stride = 1; level < Levels; level++, stride *= Thinning)
        {
            long count = (recorded + stride - 1) / stride;
            double[] times = Series(level, count, 0);
            int first = Array.FindLastIndex(times, sampled => sampled <= time);
            if (first < 0)
                continue;
            foreach ((int i, _) in signals.Index().Where(signal => signal.Item.Quantity.Is(Quantities.Nusselt)))
            {
                Interval range = Interval.Of(Series(level, count, i + 1).AsSpan(first));
                moved = double.MaxNumber(moved, range.Width);
                largest = double.MaxNumber(largest, range.High);
            }
            return moved <= fraction * largest;
        }
        return false;
    }

    private Span<double> Sample(int level, long index) =>
        samples.Slice((level * SamplesPerLevel + index % SamplesPerLevel) * (signals.Length + 1), signals.Length + 1);

    private double[] Series(int level, long count, int column)
    {
        double[] series = new double[Math.Min(count, SamplesPerLevel)];
        for (int i = 0; i < series.Length; i++)
            series[i] = Sample(level, count - series.Length + i)[column];
        return series;
    }
}
