namespace Plume.Discrete;

/// <summary>Gathers a field's errors in space into their norms over time.</summary>
internal sealed class ErrorTally(Quantity field)
{
    private double largest, largestSlopes, slopesOverTime;

    public void AddTo(Figures figures)
    {
        figures.AddScaled(field.As(Statistic.LinfL2), Math.Sqrt(largest));
        figures.AddScaled(field.As(Statistic.LinfH1), Math.Sqrt(largestSlopes));
        figures.AddScaled(field.As(Statistic.L2H1), Math.Sqrt(slopesOverTime));
    }

    public void Serialize(StateArchive archive)
    {
        Span<double> sums = [largest, largestSlopes, slopesOverTime];
        archive.Serialize($"errors.{field.Name}", sums);
        largest = sums[0];
        largestSlopes = sums[1];
        slopesOverTime = sums[2];
    }

    public void Reset() => largest = largestSlopes = slopesOverTime = 0;

    /// <summary>Takes the squared L² norms of the error and of its gradient.</summary>
    public void Add(double squares, double slopes, double duration)
    {
        largest = Math.Max(largest, squares);
        largestSlopes = Math.Max(largestSlopes, slopes);
        slopesOverTime += duration * slopes;
    }
}
