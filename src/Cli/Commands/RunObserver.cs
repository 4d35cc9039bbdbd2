using Plume.Cli.Display;
using Plume.Formats.Results;
using Plume.Simulation;

namespace Plume.Cli.Commands;

/// <summary>Passes the news of a run to its files and to the user.</summary>
internal sealed class RunObserver(ResultFiles files, Progress progress) : IRunObserver
{
    private readonly HashSet<string> warnings = [];

    public void Reached(Computation computation)
    {
        files.Record();
        if ((computation.Problem.Time is null && computation.Steps == 0) || !progress.IsDue)
            return;
        string rest = computation.Problem.Time?.End is double end ? $" of {Figure.Of(end)} ({(int)(100 * computation.Time / end)}%)" : "";
        progress.Show($"step {computation.Steps}, time {Figure.Of(computation.Time)}{rest}");
    }

    public void Iterated(int iteration, double rayleigh, double update)
    {
        if (progress.IsDue)
            progress.Show($"Newton iteration {iteration}, Ra {Figure.Of(rayleigh)}, update {Figure.Rough(update)}");
    }

    /// <summary>Each warning is shown once.</summary>
    public void Warn(string message)
    {
        if (warnings.Add(message))
            progress.Warn(message);
    }
}
