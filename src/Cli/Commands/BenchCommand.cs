namespace Plume.Cli;

internal sealed class BenchCommand : PlumeCommand
{
    public BenchCommand(Shell shell) : base("bench", "Time the kernels beside this machine's limits", shell) =>
        AddOptions(Json, Quiet);

    protected override ExitCode Execute()
    {
        KernelBenchmark benchmark = new(small: false, Shell.Cancellation);
        List<KernelSpeed> kernels = [];
        using (Progress progress = new(Shell, IsQuiet))
        {
            foreach (KernelSpeed kernel in benchmark.Kernels())
            {
                kernels.Add(kernel);
                if (progress.IsDue)
                    progress.Show($"timed {kernel.Name}");
            }
        }
        if (IsJson)
            Shell.PrintJson(stream => SpeedJson.Write(stream, benchmark.Limits, kernels));
        else
            SpeedView.Print(new Page(Shell), benchmark.Limits, kernels);
        return ExitCode.Done;
    }
}
