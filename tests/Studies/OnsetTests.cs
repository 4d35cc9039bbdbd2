using System.Text.Json.Nodes;
using Plume.Tests.Analyses;
using Plume.Tests.Cli;
using Plume.Tests.Simulation;

namespace Plume.Tests.Studies;

/// <summary>The commands that follow a flow through a change of its stability.</summary>
public sealed class OnsetTests : CommandTests
{
    private const string Square = """
        parameters.hot = 1
        physics = { rayleigh = 1000, prandtl = 0.71 }
        mesh = { cells = [10, 10], grading = 0.4 }
        boundary.bottom.temperature = "hot"
        boundary.top.temperature = 0
        """;

    public OnsetTests()
    {
        Folder.Write("square.toml", Square);
        Folder.Write("upright.toml", StabilityTests.Upright);
    }

    [Theory]
    [InlineData("physics.rayleigh=1000,8000", 2585.02)]
    [InlineData("parameters.hot=-3,9", 2.58502)]
    public void AnyKeyFindsTheOnsetOfTheSquare(string range, double published)
    {
        JsonNode onset = Json("onset", "square.toml", "--vary", range);

        Cases.AssertNear(published, (double)onset["value"]!, 1e-3);
        Assert.Equal(0, (double)onset["frequency"]!);
        Assert.Contains("temperature_mode", Folder.Read("square.out/mode.vtu"));
        Assert.Contains("The disturbance that grows", Folder.Read("square.out/onset.html"));
    }

    [Fact]
    public void TheFaintStirringOfACubeAtRestIsFollowedToItsOnset()
    {
        JsonNode onset =
            Json("onset", "square.toml", "--vary", "physics.rayleigh=1000,8000", "--set", "mesh={cells=[5,5,5]}");

        // Puigjaner et al. (1999). Five cells a side are good to a few per cent.
        Cases.AssertNear(3389, (double)onset["value"]!, 0.03);
    }

    [Fact]
    public void AnOscillationStartsWhereARunsModeIsNeutral()
    {
        JsonNode onset = Json("onset", "upright.toml", "--vary", "physics.rayleigh=1.5e5,5e5");

        JsonNode[] samples = [.. onset["samples"]!.AsArray().Select(sample => sample!)];
        Assert.All(samples, sample => Assert.Equal(
            (double)sample["value"]! > (double)onset["value"]!, (double)sample["growth_rate"]! > 0));
        Assert.InRange((double)onset["frequency"]!, (double)samples[0]["frequency"]!, 100);
    }

    /// <summary>A roll that turns against the tilt exists only up to some angle, and runs agree on that.</summary>
    [Fact]
    public void ABranchThatTurnsBackEndsAtItsTurningPoint()
    {
        string[] tilted =
        [
            "square.toml", "--set", "parameters.a=0", "--set", "physics.gravity=['sin(a)','-cos(a)']", "--set",
            "physics.rayleigh=1e4", "--set", "initial.temperature=1 - y + 0.1*cos(pi*x)",
        ];
        JsonNode onset = Json(["onset", .. tilted, "--vary", "parameters.a=0,-1"]);
        double angle = (double)onset["value"]!;
        string values = FormattableString.Invariant($"parameters.a=0,{angle / 2},{0.99 * angle},{1.01 * angle}");
        JsonNode sweep = Json(["sweep", .. tilted, "--vary", values]);

        double[] speeds = [.. sweep["points"]!.AsArray().Select(point => (double)point!["figures"]!["velocity_rms"]!)];
        Assert.True((bool)onset["turning_point"]!);
        Assert.True(speeds[2] < speeds[1] && speeds[3] > 1.5 * speeds[2], string.Join(' ', speeds));
    }

    [Fact]
    public void ARangeWithoutAnOnsetSaysSoAndKeepsTheLastOne()
    {
        Json("onset", "square.toml", "--vary", "physics.rayleigh=1000,8000");

        Reply reply = Plume("onset", "square.toml", "--vary", "physics.rayleigh=100,2000").Expect(1);

        Assert.Contains("no onset in the range", reply.Error);
        Assert.Contains("completed", Folder.Read("square.out/onset.json"));
    }

    [Theory]
    [InlineData("exactly one key")]
    [InlineData("two numbers", "--vary", "physics.rayleigh=1,2,3")]
    [InlineData("two numbers", "--vary", "method.element=mini,taylor-hood")]
    [InlineData("mesh.refine", "--vary", "mesh.refine=0,2")]
    [InlineData("Did you mean", "--vary", "physics.raleigh=1,2")]
    [InlineData("[time]", "--vary", "physics.rayleigh=1,2", "--set", "time.end=1")]
    public void BadInputIsRefused(string words, params string[] arguments) =>
        Assert.Contains(words, Plume(["onset", "square.toml", .. arguments]).Expect(2).Error);

    [Fact]
    public void ASweepMarksWhereThePatternChanges()
    {
        JsonNode sweep = Json("sweep", "square.toml", "--vary", "physics.rayleigh=1e3,2e3,4e3,8e3,2e4");

        JsonNode[] figures = [.. sweep["points"]!.AsArray().Select(point => point!["figures"]!)];
        Assert.Equal([0, 0, 1, 0, 0], figures.Select(point => (double)point["pattern_change"]!));
        Assert.All(figures, point => Assert.True((double)point["stability.growth_rate"]! < 0));
        Assert.Contains("pattern changes at physics.rayleigh = 4000", Folder.Read("square.out/report.html"));
    }

    [Theory]
    [InlineData("2620", true)]
    [InlineData("8000", false)]
    public void AConvergenceStudySaysWhenItsMeshesFindDifferentFlows(string rayleigh, bool said)
    {
        Reply reply =
            Plume("converge", "square.toml", "--set", "mesh={cells=[3,3]}", "--set", $"physics.rayleigh={rayleigh}");

        Assert.Equal(said, reply.Expect(0).Error.Contains("pattern changes"));
    }

    [Fact]
    public void AMeanGoesOnFromItsCheckpointAndIsNotFoundTwice()
    {
        string[] run = ["run", "upright.toml", "--set", "physics.rayleigh=4e5"];
        JsonNode whole = Json([.. run, "--out", "whole"]);
        using (CancellationTokenSource stop = new())
        using (Simulator simulator = new(
            SimulationCase.Parse(StabilityTests.Upright, Folder.Root).With("physics.rayleigh", 4e5),
            new() { OnProgress = state => (state.Steps < 600 ? null : stop)?.Cancel() }))
        {
            Assert.Throws<OperationCanceledException>(
                () => simulator.Run(Path.Combine(Folder.Root, "upright.out"), false, stop.Token));
        }

        JsonNode resumed = Json([.. run, "--resume"]), again = Json([.. run, "--resume"]);

        static JsonNode Mean(JsonNode summary) => summary["average"]!["boundaries"]!["bottom"]!["heat_flow"]!;
        Assert.Equal("averaged", (string)resumed["status"]!);
        Assert.False((bool)resumed["stability"]!["stable"]!);
        Assert.Equal((double)Mean(whole)["mean"]!, (double)Mean(resumed)["mean"]!, 2 * (double)Mean(whole)["error"]!);
        Assert.Equal(Mean(resumed).ToString(), Mean(again).ToString());
        Assert.Equal(resumed["boundaries"]!.ToString(), again["boundaries"]!.ToString());
        Assert.Equal(0, (int)again["performance"]!["newton_iterations"]!);
        Assert.Equal((int)again["steps"]! + 2, Folder.Read("upright.out/history.csv").Trim().Split('\n').Length);
        Assert.All(
            ["does not settle", "95% error", "Histories", "Mean temperature"],
            words => Assert.Contains(words, Folder.Read("upright.out/report.html")));
    }

    [Fact]
    public void AReportShowsTheModeThatWasLeft()
    {
        Json("run", "upright.toml");

        Assert.Contains("The disturbance that grows", Folder.Read("upright.out/report.html"));
    }

    private JsonNode Json(params string[] arguments) =>
        JsonNode.Parse(Plume([.. arguments, "--json", "--quiet", "--threads", "1"]).Expect(0).Output)!;
}
