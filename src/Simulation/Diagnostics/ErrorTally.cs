using Plume.Simulation.Results;

namespace Plume.Simulation.Diagnostics;

/// <summary>Gathers a field's errors in space into their norms over time.</summary>
internal sealed class ErrorTally(string name)
{
    private double largest, largestSlopes, slopesOverTime;

    public FieldError Result => new(name, Math.Sqrt(largest), Math.Sqrt(largestSlopes), Math.Sqrt(slopesOverTime));

    /// <summary>Takes the squared L² norms of the error and of its gradient.</summary>
    public void Add(double squares, double slopes, double duration)
    {
        largest = Math.Max(largest, squares);
        largestSlopes = Math.Max(largestSlopes, slopes);
        slopesOverTime += duration * slopes;
    }
}
