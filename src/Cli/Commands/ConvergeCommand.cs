using System.CommandLine;
using Plume.Formats;
using Plume.Problems;
using Plume.Studies;

namespace Plume.Cli;

internal sealed class ConvergeCommand : StudyCommand
{
    private readonly Option<int> levels = new("--levels")
    {
        Description = "The number of meshes: the case's own, and its uniform refinements",
        HelpName = "N",
        DefaultValueFactory = _ => Richardson.FewestLevels,
        CustomParser = result =>
        {
            const int Fewest = Richardson.FewestLevels, Most = ConvergencePlan.MostLevels;
            string text = result.Tokens[0].Value;
            if (!int.TryParse(text, out int count) || count is < Fewest or > Most)
                result.AddError($"--levels takes a whole number from {Fewest} to {Most}, not '{text}'");
            return count;
        },
    };

    public ConvergeCommand(Shell shell) : base("converge", "Solve a case on finer and finer meshes, and give error bars", shell) =>
        AddOptions(levels);

    protected override ExitCode Execute(ParseResult parsed, string casePath, CaseFile caseFile)
    {
        string folderName = CommonOptions.FolderName(parsed.GetValue(Folder), casePath);
        ConvergencePlan plan = Plan(caseFile, parsed.GetValue(levels), parsed.GetValue(Quiet));
        using ConvergenceFiles files = new(Shell.Locate(folderName), casePath, caseFile);
        ConvergenceStudy study = new(plan);
        string? writeFailure = Solve(plan, study, files, parsed.GetValue(Threads), parsed.GetValue(Quiet));
        ConvergenceResult result = study.Result;

        if (parsed.GetValue(Json) || writeFailure is not null)
            Shell.PrintJson(stream => ConvergenceJson.Write(stream, result));
        else if (!parsed.GetValue(Quiet) && result.Levels.Count > 0)
            ConvergenceView.Print(new Page(Shell), result, folderName);
        foreach (string warning in result.Warnings)
            Shell.Tell("warning", warning);

        if (writeFailure is not null)
            TellUnwritten(folderName, writeFailure);
        if (study.BadInput is not null)
            throw study.BadInput;
        if (result.Failure is not null)
            Shell.Tell("error", result.Failure);
        if (writeFailure is not null || result.Status == RunStatus.Failed)
            return ExitCode.Failed;
        if (result.Status != RunStatus.Interrupted)
            return ExitCode.Done;
        Shell.Tell("note", result.Levels.Count > 0 ? $"interrupted; the finished levels are in {folderName}." : "interrupted.");
        return ExitCode.Interrupted;
    }

    private ConvergencePlan Plan(CaseFile caseFile, int count, bool silent)
    {
        using Progress progress = new(Shell, silent);
        return new(caseFile, count, silent ? _ => { } : progress.Show, Shell.Cancellation);
    }

    /// <returns>Why the last results could not be written, or null.</returns>
    private string? Solve(ConvergencePlan plan, ConvergenceStudy study, ConvergenceFiles files, int threads, bool silent)
    {
        using Progress progress = new(Shell, silent);
        HashSet<string> told = [];
        SimulatorOptions options = new()
        {
            Threads = threads,
            OnProgress = state => progress.Show(progress.IsDue ? $"{plan.Describe(study.Next)}: " : "", state),
            OnWarning = warning =>
            {
                // One that several levels give is shown for the first.
                if (told.Add(warning))
                    progress.Warn($"level {study.Next + 1}: {warning}");
            },
        };
        string? writeFailure = null;
        while (!study.IsOver)
        {
            if (!silent)
                progress.Show(plan.Describe(study.Next));
            study.SolveNext(options, Shell.Cancellation);
            writeFailure = StudyFiles.TryWrite(() => files.Save(study.Result));
        }
        return writeFailure;
    }
}
