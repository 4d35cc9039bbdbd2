using Plume.Simulation.Problems;
using Plume.Simulation.Results;

namespace Plume.Simulation;

/// <summary>One problem, set up and ready to run.</summary>
internal sealed class Computation : IDisposable
{
    /// <exception cref="InputException">The problem is not valid.</exception>
    public Computation(Problem problem, int threads) => Problem = problem;

    /// <summary>The vector path of this process: "avx512", "avx2", "neon", ...</summary>
    public static string Simd => "";

    public Problem Problem { get; }

    public int Steps { get; private set; }

    public double Time { get; private set; }

    /// <summary>The headings of <see cref="HistoryRow"/>, starting with "step" and "time".</summary>
    public IReadOnlyList<string> HistoryColumns { get; } = [];

    /// <summary>The figures of the present state. Reading them allocates nothing.</summary>
    public ReadOnlySpan<double> HistoryRow => Problem.Mesh.Coordinates;

    /// <summary>Validates a problem without solving it.</summary>
    public static CaseReport Check(Problem problem) => throw new NotSupportedException();

    /// <summary>Solves to the end. A failure or a cancellation is a status, and leaves the last good state to be read.</summary>
    /// <exception cref="InputException">An expression gives a value that is not allowed; the last good state can still be read.</exception>
    public Summary Run(IRunObserver? observer = null, CancellationToken cancellation = default) => throw new NotSupportedException();

    /// <summary>The figures of the present state, for a run that an exception has ended.</summary>
    public Summary Summarize(RunStatus status, string? failure) => throw new NotSupportedException();

    public FieldSnapshot Fields() => throw new NotSupportedException();

    /// <summary>The profiles along lines and walls, and an ensemble's tables.</summary>
    public IReadOnlyList<Table> Tables() => throw new NotSupportedException();

    public void Dispose()
    {
    }
}
