using Plume.Cli;
using Plume.Tests.Formats;

namespace Plume.Tests.Cli;

public sealed class DisplayTests
{
    private static string Shown(Action<Shell> show, bool terminal = false)
    {
        using StringWriter text = new();
        show(new Shell(text, text) { OutputIsTerminal = terminal, ErrorIsTerminal = terminal });
        return text.ToString();
    }

    [Theory]
    [InlineData(@"Completed at time 0.02 after 20 steps: Ra 1e6, Pr 0.71, 54,148 unknowns")]
    [InlineData(@"left +1 +8.82501 +8.825 +8.879\n")]
    [InlineData(@"relative imbalance 3.1e-6")]
    [InlineData(@"Rms velocity 70.4645")]
    [InlineData(@"inside +0.7 +\(1.5, -2.5\) +-\n")]
    [InlineData(@"vertical +velocity x +-64.8 +64.83")]
    [InlineData(@"velocity +0.001 +0.002 +0.003")]
    [InlineData(@"left +heat flow in +20 +21 +22 +23 +24")]
    [InlineData(@"are in cavity.out")]
    public void TheResultsShowEachKindOfFigure(string pattern) =>
        Assert.Matches(pattern, Shown(shell => SummaryView.Print(new Page(shell), SampleResults.Full, "cavity.out")));

    [Fact]
    public void ACheckShowsSizesGroupsAndAdvice() => Assert.Matches(
        @"(?s)Pr inf.*each of 4 members.*direct, in about 5 GB.*"
            + @"left +temperature 1 +1.5.*air +fluid +2.5.*Grade the mesh",
        Shown(shell => CaseReportView.Print(new Page(shell), SampleResults.Report)));

    [Fact]
    public void AUsersTextIsNeitherMarkupNorAnEscapeCode()
    {
        var summary = SampleResults.Plain.With(
            SampleResults.Boundary("[red]a\e["), 1, 1, 1, 1) with
        { Title = "\e[2J\u009b\u202e" };
        string text = Shown(shell => SummaryView.Print(new Page(shell), summary, "out"));
        Assert.Contains("[red]a", text);
        Assert.DoesNotContain(text, letter => letter is '\e' or '\u009b' or '\u202e');
    }

    [Fact]
    public void ProgressInAPipeIsPlainAndThrottled() =>
        Assert.Matches(@"^\[\d+ s\] step 1\nwarning: careful\n$", Shown(Report));

    [Fact]
    public void ProgressOnATerminalMakesWayForWarnings() =>
        Assert.Matches("^[^\n]*step 1[^\n]*\r\e\\[Kwarning: careful\n$", Shown(Report, terminal: true));

    private static void Report(Shell shell)
    {
        using Progress progress = new(shell, silent: false);
        for (int step = 1; step <= 3; step++)
        {
            if (progress.IsDue)
                progress.Show($"step {step}");
        }
        progress.Warn("careful");
    }
}
