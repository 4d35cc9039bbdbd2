using System.CommandLine;
using Plume.Formats;
using Plume.Problems;
using Plume.Studies;

namespace Plume.Cli;

internal sealed class SweepCommand : StudyCommand
{
    /// <summary>Of warnings, and of failures. Each point may have its own.</summary>
    private const int MostMessages = 10;

    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "A key and its values: V1,V2,... or FROM:TO:COUNT or FROM:TO:COUNT:log; may be repeated",
        HelpName = "KEY=VALUES",
    };

    private readonly Option<bool> resume = new("--resume") { Description = "Skip the points that the folder's sweep has solved" };

    public SweepCommand(Shell shell) : base("sweep", "Solve a case for many values of one or more keys", shell) => AddOptions(vary, resume);

    protected override ExitCode Execute(ParseResult parsed, string casePath, CaseFile caseFile)
    {
        string folderName = CommonOptions.FolderName(parsed.GetValue(Folder), casePath);
        SweepPlan plan = new(caseFile, parsed.GetValue(vary) ?? []);
        using SweepStudy study = new(plan, Shell.Ranks, Shell.Cancellation);
        using SweepFiles? files = study.Open(() => new(Shell.Locate(folderName), casePath, plan, parsed.GetValue(resume)));
        if (files is not null)
            return (ExitCode)Shell.Ranks.Max((int)Lead(parsed, study, files, folderName));
        study.Run(parsed.GetValue(Threads), () => { }, () => { });
        return (ExitCode)Shell.Ranks.Max((int)ExitCode.Done);
    }

    /// <summary>The first rank solves its share like the others, and does all the writing and printing.</summary>
    private ExitCode Lead(ParseResult parsed, SweepStudy study, SweepFiles files, string folderName)
    {
        SweepResult result = study.Result;
        if (parsed.GetValue(resume) && !parsed.GetValue(Quiet))
            Shell.Tell("note", files.Resumes ? SweepText.Resumption(result) : "there is no sweep to resume, so this one starts afresh.");
        Solve(parsed, study, files);
        string? writeFailure = StudyFiles.TryWrite(() => files.Save(result));

        if (parsed.GetValue(Json) || writeFailure is not null)
            Shell.PrintJson(stream => SweepJson.Write(stream, result));
        else if (!parsed.GetValue(Quiet) && result.Solved > 0)
            SweepView.Print(new Page(Shell), result, folderName);
        string[] failures = [.. SweepText.Failures(result)];
        foreach (string failure in failures.Take(MostMessages))
            Shell.Tell("error", failure);
        if (failures.Length > MostMessages)
            Shell.Tell("error", $"{failures.Length} points failed in all.");

        if (writeFailure is not null)
            TellUnwritten(folderName, writeFailure);
        else if (!files.IsWritten && files.HoldsEarlierResults)
            Shell.Tell("note", $"this sweep has no results, so {folderName} still holds those of the sweep before.");
        if (writeFailure is not null || result.Status == RunStatus.Failed)
            return ExitCode.Failed;
        if (result.Status != RunStatus.Interrupted)
            return ExitCode.Done;
        Shell.Tell("note", files.IsWritten ? $"interrupted; --resume goes on from the points in {folderName}." : "interrupted.");
        return ExitCode.Interrupted;
    }

    private void Solve(ParseResult parsed, SweepStudy study, SweepFiles files)
    {
        using Progress progress = new(Shell, parsed.GetValue(Quiet));
        HashSet<string> told = [];
        void Warn()
        {
            foreach (string warning in SweepText.Warnings(study.Result).Where(entry => told.Add(entry.Cause)).Select(entry => entry.Text))
            {
                if (told.Count <= MostMessages + 1)
                    progress.Warn(told.Count <= MostMessages ? warning : "there are more warnings, in sweep.json.");
            }
        }
        void Show()
        {
            if (progress.IsDue)
                progress.Show(study.Describe());
        }
        Warn();
        study.Run(parsed.GetValue(Threads), Show, () =>
        {
            // A disk that is full now may not be at the end, when a failure counts.
            StudyFiles.TryWrite(() => files.Save(study.Result));
            Warn();
        });
        Warn();
    }
}
