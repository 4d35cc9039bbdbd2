using System.Diagnostics;

namespace Plume.Discrete;

/// <summary>
/// Counts the work of a run, and divides its wall-clock time between phases. Time in an inner phase does not count for
/// the outer one.
/// </summary>
internal sealed class Profile
{
    private const int Count = (int)RunPhase.Results + 1;

    private readonly long[] ticks = new long[Count], calls = new long[Count];
    private long since = Stopwatch.GetTimestamp();
    private RunPhase current = RunPhase.SetUp;
    private bool isWhole;

    public long LinearIterations { get; set; }

    public int Factorizations { get; set; }

    public int NewtonIterations { get; set; }

    public void ResetCounts() => LinearIterations = Factorizations = NewtonIterations = 0;

    /// <param name="whole">Whether the phases inside it count as its own.</param>
    /// <param name="isCall">False for a part of a call that another part counts.</param>
    public Scope In(RunPhase phase, bool whole = false, bool isCall = true)
    {
        if (isWhole)
            return default;
        calls[(int)phase] += isCall ? 1 : 0;
        isWhole = whole;
        return new(this, Switch(phase));
    }

    /// <summary>The phases that have been entered.</summary>
    public IReadOnlyList<PhaseTime> Read()
    {
        Switch(current);
        return [.. Enumerable.Range(0, Count).Where(i => ticks[i] > 0)
            .Select(i => new PhaseTime((RunPhase)i, (double)ticks[i] / Stopwatch.Frequency, Math.Max(calls[i], 1)))];
    }

    private RunPhase Switch(RunPhase phase)
    {
        long now = Stopwatch.GetTimestamp();
        RunPhase previous = current;
        ticks[(int)previous] += now - since;
        since = now;
        current = phase;
        return previous;
    }

    public readonly ref struct Scope(Profile? clock, RunPhase outer)
    {
        public void Dispose()
        {
            clock?.isWhole = false;
            clock?.Switch(outer);
        }
    }
}
