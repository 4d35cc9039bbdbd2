namespace Plume.Studies;

/// <summary>Solves the trials of a benchmark and judges its comparisons. It writes no files.</summary>
/// <param name="optionsOf">Gives the options of a trial that is about to be solved, from its description.</param>
internal sealed class Verifier(Func<string, SimulatorOptions> optionsOf, CancellationToken cancellation)
{
    /// <exception cref="OperationCanceledException">A run was interrupted.</exception>
    public BenchmarkResult Run(Benchmark benchmark, Effort effort)
    {
        Comparison[] comparisons = [.. benchmark.Comparisons(effort)];
        Dictionary<Trial, Summary> solved =
            comparisons.SelectMany(comparison => comparison.Measurement.Trials).Distinct()
                .ToDictionary(trial => trial, trial => Solve(benchmark, trial));
        return new(benchmark, Array.ConvertAll(comparisons, comparison => Judge(comparison, solved)));
    }

    private static Finding Judge(Comparison comparison, Dictionary<Trial, Summary> solved)
    {
        Measurement measurement = comparison.Measurement;
        Summary[] runs = Array.ConvertAll(measurement.Trials, trial => solved[trial]);
        // The last good state of a failed run could agree by chance.
        Summary? failed = Array.Find(runs, run => run.Status == RunStatus.Failed);
        double computed = failed is null ? measurement.Read(runs) : double.NaN;
        return new(measurement.Case, measurement.Quantity, computed, comparison.Expected, failed?.Failure);
    }

    private Summary Solve(Benchmark benchmark, Trial trial)
    {
        CaseFile caseFile = trial.Parse();
        SimulatorOptions options = optionsOf($"{benchmark.Name}: {trial.Label}");
        if (trial.OnsetRange is { } range)
            return FindOnset(new(caseFile, [range]), options with { OnWarning = null });
        using Simulator simulator = Batch.SetUp(caseFile, options);
        Summary summary = Batch.Solve(simulator, cancellation);
        return summary.Status == RunStatus.Completed && caseFile.Problem.Time?.UntilSteady is not null
            ? summary with { Status = RunStatus.Failed, Failure = "The run did not become steady." }
            : summary;
    }

    /// <summary>The summary of the critical state, with the critical Rayleigh number.</summary>
    private Summary FindOnset(OnsetPlan plan, SimulatorOptions options)
    {
        OnsetResult result = new OnsetStudy(plan, options, cancellation).Run();
        cancellation.ThrowIfCancellationRequested();
        Summary summary = result.Critical?.Summary
            ?? new(RunStatus.Failed, result.Failure, "", new(Units.None), [], new("", 0, 0, 0, 0, 0, []));
        summary.Figures.Add(Quantities.Rayleigh, result.Value);
        return summary;
    }
}
