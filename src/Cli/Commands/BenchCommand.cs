using System.CommandLine;
using Plume.Studies;

namespace Plume.Cli;

internal sealed class BenchCommand : PlumeCommand
{
    private readonly Option<bool> json = CommonOptions.Json(), quiet = CommonOptions.Quiet();

    public BenchCommand(Shell shell) : base("bench", "Time the kernels beside this machine's limits", shell)
    {
        Add(json);
        Add(quiet);
    }

    protected override ExitCode Execute(ParseResult parsed)
    {
        KernelBenchmark survey = new(small: false, Shell.Cancellation);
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
