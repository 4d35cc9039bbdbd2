using System.CommandLine;
using Plume.Formats;
using Plume.Problems;

namespace Plume.Cli;

internal sealed class RunCommand : CaseCommand
{
    private readonly Option<string> folder = CommonOptions.Folder();
    private readonly Option<int> threads = CommonOptions.Threads();
    private readonly Option<bool> json = CommonOptions.Json(), quiet = CommonOptions.Quiet();
    private readonly Option<bool> resume = new("--resume") { Description = "Go on from the folder's checkpoint" };
    private readonly Option<bool> profile = new("--profile") { Description = "Show where the time went" };

    public RunCommand(Shell shell) : base("run", "Solve a case", shell)
    {
        Add(folder);
        Add(resume);
        Add(threads);
        Add(json);
        Add(quiet);
        Add(profile);
    }

    protected override ExitCode Execute(ParseResult parsed, string casePath, CaseFile caseFile)
    {
        string folderName = CommonOptions.FolderName(parsed.GetValue(folder), casePath);
        using Progress progress = new(Shell, parsed.GetValue(quiet));
        using Simulator simulator = new(new SimulationCase(caseFile), new()
        {
            Threads = parsed.GetValue(threads),
            OnWarning = progress.Warn,
            OnNote = note => Shell.Tell("note", note),
            OnProgress = state => progress.Show("", state, caseFile.Problem.Time?.End),
            IsBatch = true,
            Ranks = Shell.Ranks,
        });
        Shell.Cancellation.ThrowIfCancellationRequested();
        try
        {
            simulator.Run(Shell.Locate(folderName), parsed.GetValue(resume), Shell.Cancellation);
        }
        catch (Exception error) when (simulator.LastRun is { } run && (Shell.Ranks.Rank == 0 || IsShared(error)))
        {
            progress.Erase();
            return Explain(error, run, parsed, folderName);
        }
        progress.Erase();
        Print(parsed, simulator.LastRun!.Summary, folderName);
        return ExitCode.Done;
    }

    /// <summary>Whether all ranks have met it together.</summary>
    private static bool IsShared(Exception error) => error is PlumeException or OperationCanceledException;

    /// <summary>Shows the last good state of a run that has stopped short, and says why it has.</summary>
    private ExitCode Explain(Exception error, FinishedRun run, ParseResult parsed, string folderName)
    {
        if (OutputFolder.IsWriteFailure(error))
        {
            Shell.PrintJson(stream => SummaryJson.Write(stream, run.Summary));
            Shell.Tell("error", $"cannot write the results to {folderName}: {error.Message.TrimEnd('.')}. The summary is on stdout.");
            return ExitCode.Failed;
        }
        Print(parsed, run.Summary, run.IsWritten ? folderName : null);
        if (error is OperationCanceledException && run.IsWritten)
        {
            Shell.Tell("note", $"interrupted; the state so far is in {folderName}, and --resume goes on from it.");
            return ExitCode.Interrupted;
        }
        if (!run.IsWritten && IsShared(error))
            Shell.Tell("note", $"this run has no results, so {folderName} still holds those of the run before.");
        return Failure.Report(error, Shell);
    }

    private void Print(ParseResult parsed, Summary summary, string? folderName)
    {
        if (parsed.GetValue(json))
        {
            Shell.PrintJson(stream => SummaryJson.Write(stream, summary));
            return;
        }
        Page page = new(Shell);
        if (!parsed.GetValue(quiet) && folderName is not null)
            SummaryView.Print(page, summary, folderName);
        if (parsed.GetValue(profile))
            SpeedView.PrintProfile(page, summary.Performance);
    }
}
