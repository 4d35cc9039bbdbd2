namespace Plume.Studies;

/// <summary>A named group of comparisons with the literature or with theory. </summary>
/// <param name="Comparisons">Those of the quick or the full set, which has finer meshes and longer runs.</param>
internal sealed record Benchmark(string Name, string Title, Func<Effort, IEnumerable<Comparison>> Comparisons);

internal enum Effort { Quick, Full }

internal enum Verdict { Pass, KnownDeviation, Miss }

/// <summary>One row of a benchmark's table.</summary>
internal sealed record Comparison(Measurement Measurement, Expected Expected);

/// <param name="Computed">NaN when a run failed.</param>
/// <param name="Failure">Why a run failed, or null.</param>
internal sealed record Finding(string Case, string Quantity, double Computed, Expected Expected, string? Failure)
{
    public Verdict Verdict => !Expected.Admits(Computed) ? Verdict.Miss
        : Expected.Deviation is null ? Verdict.Pass
        : Verdict.KnownDeviation;

    public string VerdictText => Spelling.WordOf(Verdict).Replace('-', ' ');

    public double Difference => Computed - Expected.Value;
}

internal sealed record BenchmarkResult(Benchmark Benchmark, IReadOnlyList<Finding> Findings);
