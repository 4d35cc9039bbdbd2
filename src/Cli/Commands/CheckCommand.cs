using System.CommandLine;
using Plume.Cli.Display;
using Plume.Formats.Cases;
using Plume.Formats.Results;
using Plume.Simulation;
using Plume.Simulation.Results;

namespace Plume.Cli.Commands;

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
        CaseReport report = Computation.Check(caseFile.Problem);
        Shell.Cancellation.ThrowIfCancellationRequested();
        if (parsed.GetValue(json))
            Shell.PrintJson(stream => CaseReportJson.Write(stream, report));
        else if (!parsed.GetValue(quiet))
            CaseReportView.Print(new Page(Shell), report);
        return ExitCode.Done;
    }
}
