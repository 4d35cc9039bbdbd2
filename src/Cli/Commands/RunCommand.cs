using System.CommandLine;
using Plume.Cli.Display;
using Plume.Formats;
using Plume.Formats.Cases;
using Plume.Formats.Results;
using Plume.Simulation;
using Plume.Simulation.Results;

namespace Plume.Cli.Commands;

internal sealed class RunCommand : CaseCommand
{
    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder for the results [default: CASE.out]",
        HelpName = "DIR",
    };

    private readonly Option<int> threads = CommonOptions.Threads();
    private readonly Option<bool> json = CommonOptions.Json(), quiet = CommonOptions.Quiet();
    private readonly Option<bool> profile = new("--profile") { Description = "Show where the time went" };

    public RunCommand(Shell shell) : base("run", "Solve a case", shell)
    {
        Add(folder);
        Add(threads);
        Add(json);
        Add(quiet);
        Add(profile);
    }

    protected override ExitCode Execute(ParseResult parsed, string casePath, CaseFile caseFile)
    {
        string folderName = parsed.GetValue(folder) ?? Path.GetFileNameWithoutExtension(casePath) + ".out";
        if (string.IsNullOrWhiteSpace(folderName))
            throw new BadInputException("--out", "the folder's name is empty", "Name a folder, or leave the option out.");

        using Computation computation = new(caseFile.Problem, parsed.GetValue(threads));
        Shell.Cancellation.ThrowIfCancellationRequested();
        using ResultFiles files = new(Shell.Locate(folderName), casePath, caseFile, computation);
        Outcome outcome = Solve(computation, files, parsed.GetValue(quiet));
        Summary summary = outcome.Summary;
        string? writeFailure = outcome.WriteFailure ?? Save(files, summary);

        if (parsed.GetValue(json) || writeFailure is not null)
            Shell.PrintJson(stream => SummaryJson.Write(stream, summary));
        else
            Print(new Page(Shell), parsed, summary, folderName);

        if (writeFailure is not null)
            Shell.Tell("error", $"cannot write the results to {folderName}: {writeFailure.TrimEnd('.')}. The summary is on stdout.");
        if (outcome.BadInput is not null)
            throw outcome.BadInput;
        if (summary.Failure is not null && outcome.WriteFailure is null)
            Shell.Tell("error", summary.Failure);
        if (writeFailure is not null || summary.Status == RunStatus.Failed)
            return ExitCode.Failed;
        if (summary.Status != RunStatus.Interrupted)
            return ExitCode.Done;
        Shell.Tell("note", $"interrupted; the state so far is in {folderName}.");
        return ExitCode.Interrupted;
    }

    private void Print(Page page, ParseResult parsed, Summary summary, string folderName)
    {
        if (!parsed.GetValue(quiet))
            SummaryView.Print(page, summary, folderName);
        if (parsed.GetValue(profile))
            SpeedView.PrintProfile(page, summary.Performance);
    }

    private Outcome Solve(Computation computation, ResultFiles files, bool silent)
    {
        using Progress progress = new(Shell, silent);
        RunObserver observer = new(files, progress);
        Outcome outcome;
        try
        {
            outcome = new Outcome(computation.Run(observer, Shell.Cancellation));
        }
        catch (InputException error) when (computation.Steps > 0)
        {
            outcome = new Outcome(computation.Summarize(RunStatus.Failed, error.Message), BadInput: error);
        }
        catch (Exception error) when (OutputFolder.IsWriteFailure(error))
        {
            outcome = new Outcome(computation.Summarize(RunStatus.Failed, error.Message), WriteFailure: error.Message);
        }
        foreach (string warning in outcome.Summary.Warnings)
            observer.Warn(warning);
        return outcome;
    }

    /// <returns>What went wrong, or null.</returns>
    private static string? Save(ResultFiles files, Summary summary)
    {
        try
        {
            files.Finish(summary);
            return null;
        }
        catch (Exception error) when (OutputFolder.IsWriteFailure(error))
        {
            return error.Message;
        }
    }

    /// <summary>The last good state, and what stopped the run if the computation itself did not.</summary>
    private sealed record Outcome(Summary Summary, InputException? BadInput = null, string? WriteFailure = null);
}
