namespace Plume.Cli;

/// <summary>The benchmarks and their findings, for people.</summary>
internal static class VerificationView
{
    public static void PrintList(Page page, IEnumerable<Benchmark> benchmarks)
    {
        page.Table(
            ["benchmark", "title"], benchmarks.Select(benchmark => new[] { benchmark.Name, benchmark.Title }),
            textColumns: 2);
        page.Paragraph("'plume verify NAME' runs one, and 'plume verify' runs all.");
    }

    public static void Print(Page page, BenchmarkResult result)
    {
        string[] reasons =
            [.. result.Findings.Select(finding => finding.Expected.Deviation).OfType<string>().Distinct()];
        page.Paragraph($"{result.Benchmark.Name}: {result.Benchmark.Title}");
        page.Table(["case", "quantity", "source", "computed", "published", "difference", "allowed", "verdict"],
            result.Findings.Select(finding => Row(finding, reasons)), textColumns: 3);
        page.Paragraph([.. reasons.Select((reason, i) => $"({i + 1}) {reason}")]);
    }

    public static string Tally(IEnumerable<BenchmarkResult> results)
    {
        Finding[] findings = [.. results.SelectMany(result => result.Findings)];
        int Count(Verdict verdict) => findings.Count(finding => finding.Verdict == verdict);
        int known = Count(Verdict.KnownDeviation);
        return $"{Formatted.Count(findings.Length, "comparison")}: {Count(Verdict.Pass)} passed, "
            + (known > 0 ? $"{Formatted.Count(known, "known deviation")}, " : "") + $"{Count(Verdict.Miss)} missed";
    }

    /// <summary>A message for each miss, but only one for a failed run.</summary>
    public static IEnumerable<string> Misses(BenchmarkResult result) =>
        result.Findings.Where(finding => finding.Verdict == Verdict.Miss)
            .Select(finding => $"{result.Benchmark.Name}, {finding.Case}: {finding.Failure ?? Disagreement(finding)}")
            .Distinct();

    private static string Disagreement(Finding finding) =>
        $"{finding.Quantity} is {Computed(finding)}, against {finding.Expected.Text} ({finding.Expected.Source}).";

    private static string[] Row(Finding finding, string[] reasons) =>
    [
        finding.Case, finding.Quantity, finding.Expected.Source, Computed(finding), finding.Expected.Text,
        Formatted.Number(finding.Difference, 2), Formatted.Number(finding.Expected.Tolerance, 2),
        finding.Verdict switch
        {
            Verdict.KnownDeviation =>
                $"{finding.VerdictText} ({Array.IndexOf(reasons, finding.Expected.Deviation) + 1})",
            Verdict.Miss => "MISS",
            _ => finding.VerdictText,
        },
    ];

    /// <summary>With a digit or two beyond those that the tolerance tests.</summary>
    private static string Computed(Finding finding)
    {
        double tested = Math.Log10(Math.Abs(finding.Expected.Value) / finding.Expected.Tolerance);
        return Formatted.Number(finding.Computed, double.IsFinite(tested) ? Math.Clamp((int)tested + 3, 4, 10) : 4);
    }
}
