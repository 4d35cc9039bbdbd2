using System.CommandLine;

namespace Plume.Cli;

internal sealed class VerifyCommand : PlumeCommand
{
    private readonly Argument<string[]> names = new("NAME") { Description = "The benchmarks; leave it out for all" };
    private readonly Option<bool> full = Flag("--full", "Use finer meshes and longer runs; this takes minutes");
    private readonly Option<bool> list = Flag("--list", "List the benchmarks, and run none");
    private readonly IReadOnlyList<Benchmark> catalogue;

    public VerifyCommand(Shell shell, IReadOnlyList<Benchmark> catalogue)
        : base("verify", "Rerun published benchmarks and compare", shell)
    {
        this.catalogue = catalogue;
        Add(names);
        AddOptions(full, list, Threads, Json, Quiet);
    }

    protected override ExitCode Execute()
    {
        IReadOnlyList<Benchmark> chosen =
            Parsed.GetValue(names) is [_, ..] wanted ? [.. wanted.Distinct().Select(Find)] : catalogue;
        if (!Parsed.GetValue(list))
            return Verify(chosen);
        if (IsJson)
            Shell.PrintJson(stream => VerificationJson.WriteList(stream, chosen));
        else
            VerificationView.PrintList(new Page(Shell), chosen);
        return ExitCode.Done;
    }

    private Benchmark Find(string wanted) =>
        catalogue.FirstOrDefault(benchmark => benchmark.Name == wanted) ?? throw new BadInputException(
            "plume verify", $"unknown benchmark '{wanted}'",
            Spelling.Suggest(wanted, catalogue.Select(benchmark => benchmark.Name)));

    private ExitCode Verify(IReadOnlyList<Benchmark> chosen)
    {
        Effort effort = Parsed.GetValue(full) ? Effort.Full : Effort.Quick;
        Page? page = IsJson || IsQuiet ? null : new(Shell);
        using Progress progress = new(Shell, IsQuiet);
        // A warning advises a change to the case, which a benchmark's user cannot make.
        Verifier verifier = new(
            label => new()
            {
                Threads = Parsed.GetValue(Threads),
                OnProgress = state => progress.Show($"{label}, ", state),
            }, Shell.Cancellation);
        Benchmark[] fullOnly = [.. chosen.Where(benchmark => !benchmark.Comparisons(effort).Any())];
        if (fullOnly.Length > 0 && Parsed.GetValue(names) is [_, ..])
        {
            throw new BadInputException(
                "plume verify", $"'{fullOnly[0].Name}' takes minutes, and has no quick set", "Add --full.");
        }
        List<BenchmarkResult> results = [];
        foreach (Benchmark benchmark in chosen.Except(fullOnly))
        {
            results.Add(verifier.Run(benchmark, effort));
            progress.Erase();
            if (page is not null)
                VerificationView.Print(page, results[^1]);
        }

        page?.Paragraph(VerificationView.Tally(results));
        if (IsJson)
            Shell.PrintJson(stream => VerificationJson.Write(stream, results, effort));
        string[] misses = [.. results.SelectMany(VerificationView.Misses)];
        foreach (string miss in misses)
            Shell.Tell("error", miss);
        return misses.Length == 0 ? ExitCode.Done : ExitCode.Failed;
    }
}
