using System.Diagnostics;
using System.Xml.Linq;
using Plume.Cli;
using Plume.Tests.Formats;

namespace Plume.Tests.Cli;

/// <summary>Runs that are stopped and go on, with their files.</summary>
public sealed class ResumeTests : CommandTests
{
    private const string Cavity = """
        physics = { rayleigh = 1e4, prandtl = 0.71 }
        mesh.cells = [5, 5]
        boundary.left.temperature = "1 + 0.1*sin(40*t)"
        boundary.right.temperature = 0
        probes."a,b" = [0.2, 0.7]
        time = { step = 0.001, end = 0.3 }
        output = { checkpoint_every = 2, every = 100, report = false }
        """;

    private static readonly string[] Short = ["run", "box.toml", "--set", "time.end=0.15"];
    private static readonly string[] Again = ["run", "box.toml", "--resume"];

    public ResumeTests() => Folder.Write("box.toml", Cavity);

    [Fact]
    public void AFinishedRunGoesOnToALaterEnd()
    {
        Plume(Short).Expect(0);

        Assert.Contains("resuming from step 150", Plume(Again).Expect(0).Error);

        AssertLikeUnbroken("fields-000150.vtu");
    }

    [Fact]
    public void ResumingAtTheEndChangesNothing()
    {
        Plume("run", "box.toml").Expect(0);

        Plume(Again).Expect(0);

        AssertLikeUnbroken();
    }

    [Fact]
    public void WithoutACheckpointTheRunStartsAfresh()
    {
        Assert.Contains("no checkpoint", Plume(Again).Expect(0).Error);

        AssertLikeUnbroken();
    }

    [Fact]
    public void ACopyWithoutTheLedgerResumes()
    {
        Plume(Short).Expect(0);
        File.Delete(Folder["box.out/.plume-files"]);

        Plume(Again).Expect(0);

        Assert.Equal(302, File.ReadAllLines(Folder["box.out/history.csv"]).Length);
    }

    [Theory]
    [InlineData("another problem", "physics.prandtl=7")]
    [InlineData("after time.end", "time.end=0.1")]
    [InlineData("damaged", "title=cut")]
    [InlineData("history.csv:1", "title=resaved")]
    [InlineData("history.csv:1", "title=renamed")]
    public void ARefusalLeavesEveryFileAsItWas(string reason, string setting)
    {
        Plume(Short).Expect(0);
        if (reason == "damaged")
        {
            File.WriteAllBytes(
                Folder["box.out/checkpoint.plume"], File.ReadAllBytes(Folder["box.out/checkpoint.plume"])[..900]);
        }
        if (setting == "title=resaved")
            Folder.Write("box.out/history.csv", Folder.Read("box.out/history.csv").Replace(',', ';'));
        if (setting == "title=renamed")
            Folder.Write("box.out/history.csv", Folder.Read("box.out/history.csv").Replace("energy", "Energy"));
        string[] before = Contents("box.out");

        Assert.Contains(reason, Plume([.. Again, "--set", setting]).Expect(2).Error);

        Assert.Equal(before, Contents("box.out"));
    }

    [Fact]
    public void ARerunWithNoResultsKeepsTheLastOnes()
    {
        Plume(Short).Expect(0);
        string[] before = Contents("box.out");

        Reply reply = Plume(
            "run", "box.toml", "--set", "physics.rayleigh=1e15", "--set",
            "time={step=1,end=9,scheme='bdf2'}").Expect(1);

        Assert.Contains("still holds", reply.Error);
        Assert.Equal(before, Contents("box.out"));
    }

    [Fact]
    public void ARerunThatStopsShortSetsTheLastResultsAside()
    {
        Plume(Short).Expect(0);
        string[] before = Contents("box.out");

        Plume("run", "box.toml", "--set", "boundary.right.temperature='sqrt(0.0105-t)'").Expect(2);

        Assert.Equal(before, Contents("box.out/previous"));
        Folder.Write("box.out/previous/notes.txt", "mine");
        Plume(Short).Expect(0);
        Assert.Equal(["notes.txt"], Folder.List("box.out/previous"));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void ASignalWritesACheckpoint(string signal)
    {
        using Process run = Start("", "run box.toml --set output.checkpoint_every=100000 --set time.end=1000");
        WaitFor(run, () => File.Exists(Folder["box.out/fields-000100.vtu"]));
        Process.Start("/bin/sh", ["-c", $"kill -{signal} {run.Id}"]).WaitForExit();
        run.WaitForExit();

        Assert.Equal(130, run.ExitCode);
        int steps = (int)SampleResults.At(Folder.Read("box.out/summary.json"), "steps")!;
        Assert.Contains($"from step {steps}.", Plume([.. Again, "--set", $"time.end={steps + 5}e-3"]).Expect(0).Error);
        Assert.Equal(Enumerable.Range(0, steps + 6).Select(step => (double)step), Column("box.out", 0));
    }

    [Fact]
    public void RepeatedKillsLoseNothing()
    {
        Random random = new(3);
        for (int kill = 0; kill < 4; kill++)
        {
            DateTime before = File.GetLastWriteTimeUtc(Folder["box.out/checkpoint.plume"]);
            using Process run = Start("", "run box.toml --resume");
            WaitFor(run, () => File.GetLastWriteTimeUtc(Folder["box.out/checkpoint.plume"]) != before);
            Thread.Sleep(random.Next(15));
            run.Kill();
            run.WaitForExit();
        }

        Assert.Contains("resuming from step", Plume(Again).Expect(0).Error);

        AssertLikeUnbroken();
    }

    /// <summary>
    /// A limit on the size of files stands in for the full disk: the history outgrows it, in the middle of a row.
    /// </summary>
    [Fact]
    public void AfterAFullDiskTheLastCheckpointIsWhole()
    {
        using Process run = Start("trap '' XFSZ; ulimit -f 80;", "run box.toml");
        string message = run.StandardError.ReadToEnd();
        run.WaitForExit();

        Assert.Contains("cannot write the results", message);
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("resuming from step", Plume(Again).Expect(0).Error);
        AssertLikeUnbroken();
    }

    private static void WaitFor(Process run, Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(() => condition() || run.HasExited, TimeSpan.FromMinutes(2)));

    /// <summary>
    /// A test runner in the background ignores SIGINT, and its children would too. The runtime's code pages are a file.
    /// </summary>
    private Process Start(string limits, string arguments) => Process.Start(new ProcessStartInfo(
        "/bin/sh", ["-c", $"{limits} exec env --default-signal=INT dotnet \"$0\" {arguments} --threads 1 >/dev/null",
            typeof(Application).Assembly.Location])
    {
        WorkingDirectory = Folder.Root,
        RedirectStandardError = true,
        Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
    })!;

    private string[] Contents(string folder) =>
        [.. Folder.List(folder).Select(
            name => name + Convert.ToBase64String(File.ReadAllBytes(Folder[$"{folder}/{name}"])))];

    private double[] Column(string folder, int column) =>
        [.. File.ReadLines(Folder[$"{folder}/history.csv"]).Skip(1)
            .Select(row => double.Parse(row.Split(',')[column], provider: null))];

    private void AssertLikeUnbroken(params string[] further)
    {
        Plume("run", "box.toml", "--out", "whole").Expect(0);
        string[] Series(string folder) =>
            [.. XDocument.Load(Folder[$"{folder}/fields.pvd"]).Descendants("DataSet")
                .Select(frame => (string)frame.Attribute("file")!)];

        Assert.Equal(Folder.List("whole").Concat(further).Order(StringComparer.Ordinal), Folder.List("box.out"));
        Assert.Equal(Series("whole").Concat(further).Order(StringComparer.Ordinal), Series("box.out"));
        Assert.Equal(Column("whole", 0), Column("box.out", 0));
        Assert.InRange(Simulation.Cases.Distance(Column("whole", 7), Column("box.out", 7)), 0, 1e-6);
        Assert.Equal("completed", (string?)SampleResults.At(Folder.Read("box.out/summary.json"), "status"));
    }
}
