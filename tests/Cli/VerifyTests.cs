using System.Text.Json;
using Plume.Cli;
using Plume.Studies;

namespace Plume.Tests.Cli;

public sealed class VerifyTests : CommandTests
{
    [Fact]
    public void ABenchmarkWithNoQuickSetAsksForFull() => Plume("verify", "mit").ExpectRefusal("--full");

    [Fact]
    public void ABenchmarkPrintsItsTableAndWritesNoFile()
    {
        Reply reply = Plume("verify", "thick-wall", "thick-wall", "--threads", "1").Expect(0);
        Assert.Matches(
            @"5, source 0 +T at interface +exact solution +0\.961538\d* +0\.9615384615 +\S+ +1e-7 +pass", reply.Output);
        Assert.EndsWith("9 comparisons: 9 passed, 0 missed", reply.Output.TrimEnd());
        Assert.Empty(Folder.List());
    }

    [Fact]
    public void AKnownDeviationIsNoPassAndSaysWhy()
    {
        Reply reply = Plume("verify", "zhang-hou-errors", "--threads", "1").Expect(0);
        Assert.Matches(@"velocity L2 .* known deviation \(1\)", reply.Output);
        Assert.Contains("(1) The paper's L² errors are", reply.Output);
        Assert.EndsWith("16 passed, 16 known deviations, 0 missed", reply.Output.TrimEnd());
    }

    [Fact]
    public void QuietSuccessPrintsNothing() =>
        Assert.Equal(new Reply(0, "", ""), Plume("verify", "thick-wall", "--quiet", "--threads", "1"));

    [Fact]
    public void TheListHoldsEveryName()
    {
        string table = Plume("verify", "--list").Expect(0).Output;
        Assert.All(Catalogue.All, benchmark => Assert.Contains($"  {benchmark.Name}  ", table));
        JsonElement json =
            JsonElement.Parse(Plume("verify", "--list", "--json").Expect(0).Output).GetProperty("benchmarks");
        Assert.Equal(
            Catalogue.All.Select(benchmark => benchmark.Name), json.EnumerateObject().Select(entry => entry.Name));
    }

    [Fact]
    public void AnUnknownNameIsRefusedBeforeAnythingRuns() =>
        Plume("verify", "thick-wall", "blankenbch")
            .ExpectRefusal("unknown benchmark 'blankenbch'. Did you mean 'blankenbach'?");

    [Fact]
    public void AnInterruptionIsNoVerdict() =>
        Assert.Empty(
            Plume(interruption => interruption.Cancel(), "verify", "cavity", "--threads", "1").Expect(130).Output);

    [Fact]
    public void AMeshThatIsTooCoarseMissesAndExitsOne()
    {
        Reply quick = VerifyOwn(CoarseUnlessFull).Expect(1);
        Assert.Matches(@"4x4 +Nu +a paper .* 2\.2448 .* MISS", quick.Output);
        Assert.Contains("1 comparison: 0 passed, 1 missed", quick.Output);
        Assert.Contains("error: own, 4x4: Nu is 2.", VerifyOwn(CoarseUnlessFull, "--quiet").Expect(1).Error);
        VerifyOwn(CoarseUnlessFull, "--full").Expect(0);
    }

    [Fact]
    public void JsonHoldsTheFiguresOfAMiss()
    {
        JsonElement json = JsonElement.Parse(VerifyOwn(CoarseUnlessFull, "--json").Expect(1).Output);
        JsonElement row = json.GetProperty("benchmarks").GetProperty("own").GetProperty("comparisons")[0];
        Assert.Equal((0, 1), (json.GetProperty("passed").GetInt32(), json.GetProperty("missed").GetInt32()));
        Assert.Equal("miss", row.GetProperty("verdict").GetString());
        Assert.Equal(row.GetProperty("computed").GetDouble() - 2.2448, row.GetProperty("difference").GetDouble());
    }

    [Theory]
    [InlineData("physics.rayleigh=1e14")]
    [InlineData("time={ step = 1e-3, end = 2e-3, until_steady = 1e-5 }")]
    public void ARunThatFindsNoSteadyStateMissesWhateverItsLastStateSays(string setting)
    {
        Trial hopeless = SideHeated.Square.OnCells(3, 3).With("", setting);
        Comparison anything = SideHeated.Nusselt.Of(hopeless).Against(Expected.AtLeast("a paper", 0));
        Assert.Contains("steady", VerifyOwn(_ => [anything], "--quiet").Expect(1).Error);
    }

    private static Comparison[] CoarseUnlessFull(Effort effort)
    {
        int cells = effort == Effort.Full ? 16 : 4;
        return [SideHeated.Nusselt.Of(SideHeated.Square.OnCells(cells, cells))
            .Against(Expected.Published("a paper", "2.2448", 2e-4))];
    }

    private static Reply VerifyOwn(Func<Effort, IEnumerable<Comparison>> comparisons, params string[] options)
    {
        using StringWriter output = new(), error = new();
        VerifyCommand command =
            new(new Shell(output, error), [new Benchmark("own", "The test's benchmark", comparisons)]);
        int code = command.Parse([.. options, "--threads", "1"]).Invoke();
        return new Reply(code, output.ToString(), error.ToString());
    }
}
