namespace Plume.Studies;

/// <summary>A number that follows from some runs.</summary>
/// <param name="Read">Takes the summaries in the order of the trials.</param>
internal sealed record Measurement(string Case, string Quantity, Trial[] Trials, Func<Summary[], double> Read)
{
    public Comparison Against(Expected expected) => new(this, expected);
}
