using System.CommandLine;
using Plume.Cli.Display;
using Plume.Formats.Results;
using Plume.Simulation.Speed;

namespace Plume.Cli.Commands;

internal sealed class BenchCommand : PlumeCommand
{
    private readonly Option<bool> json = CommonOptions.Json(), quiet = CommonOptions.Quiet();
    private readonly bool small;

    /// <param name="small">Whether to use meshes that only show that the command works.</param>
    public BenchCommand(Shell shell, bool small = false) : base("bench", "Time the kernels beside this machine's limits", shell)
    {
        this.small = small;
        Add(json);
        Add(quiet);
    }

    protected override ExitCode Execute(ParseResult parsed)
    {
        KernelSurvey survey = new(small, Shell.Cancellation);
        List<KernelSpeed> kernels = [];
        using (Progress progress = new(Shell, parsed.GetValue(quiet)))
        {
            foreach (KernelSpeed kernel in survey.Kernels())
            {
                kernels.Add(kernel);
                if (progress.IsDue)
                    progress.Show($"timed {kernel.Name}");
            }
        }
        if (parsed.GetValue(json))
            Shell.PrintJson(stream => SpeedJson.Write(stream, survey.Limits, kernels));
        else
            SpeedView.Print(new Page(Shell), survey.Limits, kernels);
        return ExitCode.Done;
    }
}
