namespace Plume.Analyses;

/// <summary>
/// The means of some signals over a window that grows, with errors that allow for correlation in time. Its memory is
/// fixed: it keeps each signal's integral at the edges of equal bins, which merge in pairs.
/// </summary>
internal sealed class TimeAverage(int signals, double from)
{
    private const int Bins = 128, MinBins = 32;

    /// <summary>
    /// The slowest cosines over the window vary as its mean does, and independently (Müller 2007). With so many, the
    /// 95% interval is Student's of as many degrees of freedom.
    /// </summary>
    private const int Cosines = 10;

    private const double Student = 2.228;

    /// <summary>The integrals count from the first values, so that a small variance does not cancel.</summary>
    private readonly double[] levels = new double[signals], last = new double[signals];

    private readonly double[] sums = new double[signals], squares = new double[signals];
    private readonly double[] lastSquares = new double[signals];
    private readonly double[] atEdges = new double[(Bins + 1) * signals];
    private double width;
    private int fullBins;

    /// <summary>The time that was asked for, or that of the first sample if it is later.</summary>
    public double From { get; private set; } = from;

    public double To { get; private set; } = double.NegativeInfinity;

    public bool IsEmpty => !(To > From);

    /// <summary>The signals are linear between samples. It allocates nothing.</summary>
    public void Add(double time, ReadOnlySpan<double> values)
    {
        if (double.IsInfinity(To))
        {
            From = Math.Max(From, time);
        }
        else if (time > From && time > To)
        {
            if (IsEmpty)
            {
                TensorPrimitives.Lerp(last, values[..signals], (From - To) / (time - To), last);
                last.CopyTo(levels, 0);
                To = From;
                width = time - From;
            }

            while (From + (fullBins + 1) * width <= time)
                CloseBin(time, values);
            Integrate(time, time, values);
        }

        To = time;
        values[..signals].CopyTo(last);
    }

    public double Mean(int signal) => levels[signal] + sums[signal] / (To - From);

    public double Std(int signal) =>
        Math.Sqrt(Math.Max(squares[signal] / (To - From) - Math.Pow(sums[signal] / (To - From), 2), 0));

    /// <summary>Half the 95% interval of the mean. A drift counts too. It is undefined for a few samples.</summary>
    public double Error(int signal)
    {
        double window = To - From, power = 0;
        for (int k = 1; k <= Cosines; k++)
        {
            double coefficient = 0;
            for (int bin = 0; bin <= fullBins; bin++)
            {
                double start = bin * width, end = bin < fullBins ? start + width : window;
                double integral = (bin < fullBins ? atEdges[(bin + 1) * signals + signal] : sums[signal])
                    - atEdges[bin * signals + signal] - sums[signal] * (end - start) / window;
                coefficient += Math.Cos(Math.PI * k * (start + end) / (2 * window)) * integral / window;
            }

            power += 2 * coefficient * coefficient / Cosines;
        }

        return fullBins < MinBins ? double.NaN : Student * Math.Sqrt(power);
    }

    /// <summary>For signals that start with a history's row: adds the window, the heat flows and the probes.</summary>
    public void AddTo(Figures figures, HistoryLayout layout)
    {
        if (IsEmpty)
            return;
        figures.AddScaled(Quantities.AverageFrom, From);
        figures.AddScaled(Quantities.AverageTo, To);
        IEnumerable<int> flows = Enumerable.Range(0, layout.Boundaries.Length).Select(HistoryLayout.BoundaryColumn);
        foreach (int column in flows.Concat(layout.ProbeColumns))
        {
            figures.AddScaled(layout.Columns[column].As(Statistic.WindowMean), Mean(column));
            figures.AddScaled(layout.Columns[column].As(Statistic.WindowStd), Std(column));
            figures.AddScaled(layout.Columns[column].As(Statistic.WindowError), Error(column));
        }
    }

    public void Serialize(StateArchive archive)
    {
        From = archive.Serialize("from", From);
        To = archive.Serialize("to", To);
        width = archive.Serialize("width", width);
        fullBins = (int)archive.Count("bins", fullBins, Bins);
        archive.Require(IsEmpty || (width > 0 && double.IsFinite(To - From)), "width");
        archive.Serialize("levels", levels);
        archive.Serialize("last", last);
        archive.Serialize("sums", sums);
        archive.Serialize("squares", squares);
        archive.Serialize("last_squares", lastSquares);
        archive.Serialize("edges", atEdges.AsSpan(0, (fullBins + 1) * signals));
    }

    private void CloseBin(double time, ReadOnlySpan<double> values)
    {
        Integrate(From + ++fullBins * width, time, values);
        sums.CopyTo(atEdges, fullBins * signals);
        if (fullBins < Bins)
            return;
        fullBins /= 2;
        width *= 2;
        for (int edge = 1; edge <= fullBins; edge++)
            Array.Copy(atEdges, 2 * edge * signals, atEdges, edge * signals, signals);
    }

    /// <summary>Goes on to an end, on the way to a sample.</summary>
    private void Integrate(double end, double time, ReadOnlySpan<double> values)
    {
        double part = (end - To) / (time - To);
        for (int i = 0; i < signals && end > To; i++)
        {
            // The square is linear between samples too: that of an oscillation's chords would be too small.
            double value = values[i] - levels[i], before = last[i] - levels[i];
            double rise = part * (value - before), squareRise = part * (value * value - lastSquares[i]);
            sums[i] += (end - To) * (before + rise / 2);
            squares[i] += (end - To) * (lastSquares[i] + squareRise / 2);
            last[i] += rise;
            lastSquares[i] += squareRise;
        }

        To = Math.Max(To, end);
    }
}
