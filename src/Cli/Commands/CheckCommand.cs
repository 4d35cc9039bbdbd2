using System.CommandLine;
using Plume.Formats;
using Plume.Problems;
using Plume.Studies;

namespace Plume.Cli;

internal sealed class CheckCommand : CaseCommand
{
    private readonly Option<bool> json = CommonOptions.Json(), quiet = CommonOptions.Quiet();

    public CheckCommand(Shell shell) : base("check", "Validate a case and describe it, without solving", shell)
    {
        Add(json);
        Add(quiet);
    }

    protected override ExitCode Execute(ParseResult parsed, string casePath, CaseFile caseFile)
    {
        CaseReport report = Batch.Check(caseFile);
        Shell.Cancellation.ThrowIfCancellationRequested();
        if (parsed.GetValue(json))
            Shell.PrintJson(stream => CaseReportJson.Write(stream, report));
        else if (!parsed.GetValue(quiet))
            CaseReportView.Print(new Page(Shell), report);
        return ExitCode.Done;
    }
}
