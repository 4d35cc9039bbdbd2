using System.Text.Json.Nodes;
using Plume.Cli;
using Plume.Tests.Cli;
using Plume.Tests.Simulation;

namespace Plume.Tests.Studies;

/// <summary>Sweeps that are spread over ranks.</summary>
public sealed class SweepRankTests : SweepCommandTests
{
    [Theory]
    [InlineData(2, "1e3:1e5:5:log", 0, "cold set-up cold set-up set-up")]
    [InlineData(3, "1e3:1e5:5:log", 0, "cold cold set-up cold set-up")]
    [InlineData(3, "1e3,1e4", 0, "cold cold")]
    [InlineData(2, "1e4,1e3,-1", 1, "cold cold cold")]
    public void RanksGiveTheFiguresOfOneProcess(int count, string values, int code, string starts)
    {
        string[] vary = ["--vary", $"physics.rayleigh={values}"];
        JsonNode alone = JsonNode.Parse(Sweep([.. vary, "--json", "--out", "alone"]).Expect(code).Output)!;
        Reply[] replies = Spread(count, _ => default, [.. vary, "--json"]);
        Assert.All(replies, reply => reply.Expect(code));
        Assert.All(replies.Skip(1), reply => Assert.Empty(reply.Output + reply.Error));
        Assert.Equal(Folder.Read("box.out/sweep.json"), replies[0].Output);
        Assert.Equal((Each(alone, "status"), Each(alone, "failure")), (Each(Saved, "status"), Each(Saved, "failure")));
        Assert.Equal(starts, Each(Saved, "start"));
        foreach ((JsonNode one, JsonNode spread) in Points(alone).Zip(Points(Saved))
            .Where(pair => pair.First["failure"] is null))
        {
            Assert.Equal(Figure(one, Nusselt), Figure(spread, Nusselt), 1e-6);
        }
    }

    [Fact]
    public void RanksShareWhatIsLeftOfAResumedSweep()
    {
        Sweep("--vary", "physics.rayleigh=1e3,2e3,3e3").Expect(0);
        string seconds = Each(Saved, "seconds");
        Assert.All(
            Spread(2, _ => default, "--resume", "--vary", "physics.rayleigh=1e3:5e3:5"), reply => reply.Expect(0));
        Assert.StartsWith(seconds, Each(Saved, "seconds"));
        Assert.Equal("cold set-up set-up cold cold", Each(Saved, "start"));
    }

    [Fact]
    public void EveryRankHearsThatTheFolderIsRefused()
    {
        Folder.Write("box.out/sweep.json", "{");
        Assert.All(
            Spread(3, _ => default, "--resume", "--vary", "physics.rayleigh=1,2"),
            reply => reply.ExpectRefusal("damaged"));
    }

    /// <summary>The first rank's point would never end.</summary>
    [Fact]
    public void AnInterruptionOfOneRankStopsAll()
    {
        Folder.Write("box.toml", Cavity + "\ntime = { step = 0.001, end = 1 }");
        Sweep("--vary", "time.end=0.001").Expect(0);
        Reply[] replies = Spread(2, rank => new(canceled: rank == 1), "--resume", "--vary", "time.end=0.001,1e5,2e5");
        Assert.All(replies, reply => reply.Expect(130));
        Assert.Equal(("interrupted", "completed pending pending"), ((string)Saved["status"]!, Each(Saved, "status")));
    }

    private Reply[] Spread(int count, Func<int, CancellationToken> cancellation, params string[] rest) =>
        ThreadRanks.Run(count, ranks =>
        {
            using StringWriter output = new(), error = new();
            Shell shell =
                new(output, error) { Folder = Folder.Root, Ranks = ranks, Cancellation = cancellation(ranks.Rank) };
            return new Reply((int)Application.Run(Arguments(rest), shell), output.ToString(), error.ToString());
        });
}
