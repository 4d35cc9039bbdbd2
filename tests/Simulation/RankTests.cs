using Plume.Problems;
using Plume.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Simulation;

public sealed class RankTests
{
    private const string Seven = "ensemble={members=7, vary.w={from=0.8,to=1.2}}";
    private const string Steps = "time={step=0.002,end=0.012}";

    [Theory]
    [InlineData(2, Seven, Steps)]
    [InlineData(3, Seven, "time.end=0.01", "physics.rayleigh='1e4*w'")]
    [InlineData(3, Seven, "time={step=0.02,until_steady=1e-2}", "physics.prandtl=inf", "physics.rayleigh=1e3")]
    [InlineData(2, Seven, "time={step=0.01,end=0.03,control='fluctuation',stability_constant=0.5}")]
    [InlineData(3, Seven)]
    [InlineData(2, "ensemble.perturbation=bred", Steps)]
    [InlineData(2, "ensemble={perturbation='bred',members=10}", Steps)]
    [InlineData(2, "ensemble={members=35, vary.w={normal=[1,0.1]}}", Steps)]
    public void RanksGiveTheResultsOfOneProcess(int ranks, params string[] settings)
    {
        Outcome alone = Run(Cavity, settings);

        foreach (Outcome shared in ThreadRanks.Run(ranks, own => Run(Parse(Cavity, settings), ranks: own)))
        {
            Assert.Equal((alone.Summary.Status, alone.Summary.Steps), (shared.Summary.Status, shared.Summary.Steps));
            Assert.Equal(alone.Summary.Warnings.Count, shared.Summary.Warnings.Count);
            Assert.InRange(
                Distance([.. alone.Figures, .. alone.MemberFlows], [.. shared.Figures, .. shared.MemberFlows]), 0,
                2e-6);
            AssertNear(alone["ensemble.variance.velocity"], shared["ensemble.variance.velocity"], 1e-4);
            AssertNear(alone["ensemble.relative_fluctuation.temperature"],
                shared["ensemble.relative_fluctuation.temperature"], 1e-4);
            AssertNear(alone.Field("temperature_std").Max(), shared.Field("temperature_std").Max(), 1e-4);
            AssertNear(alone.History.Rows[^1][^1], shared.History.Rows[^1][^1], 2e-6);
        }
    }

    [Fact]
    public void ABadValueInOneRanksMemberReachesAll()
    {
        string[] settings = [Seven, Steps, "boundary.left.temperature='sqrt(1.205-w-t)'"];

        string[] messages =
            ThreadRanks.Run(
                3, own => Assert.Throws<InputException>(() => Run(Parse(Cavity, settings), ranks: own)).Message);

        Assert.Contains("member 7", Assert.Single(messages.Distinct()));
    }

    [Fact]
    public void AMemberThatBlowsUpEndsAllRanksAtTheSameStep()
    {
        string[] settings = ["ensemble.vary.w=[1,1,1,300]", "time={step=0.05,end=5}"];

        Summary[] summaries = ThreadRanks.Run(2, own => Run(Parse(Cavity, settings), ranks: own).Summary);

        Assert.Equal(
            RunStatus.Failed,
            Assert.Single(summaries.Select(summary => (summary.Status, summary.Failure)).Distinct()).Status);
    }

    [Fact]
    public void OneRanksInterruptionStopsAll()
    {
        RunStatus[] ends = ThreadRanks.Run(2, own =>
        {
            using CancellationTokenSource stop = new();
            using Computation computation = new(Parse(Cavity, Seven, Steps), 1, own);
            return computation.Run(
                new Observer(state => (own.Rank == 1 && state.Steps == 2 ? stop : null)?.Cancel()), stop.Token).Status;
        });

        Assert.Equal([RunStatus.Interrupted, RunStatus.Interrupted], ends);
    }

    [Theory]
    [InlineData("single case")]
    [InlineData("too few", "ensemble.vary.w=[1,2]")]
    public void RanksWithoutMembersAreRefused(string words, params string[] settings) => Assert.All(
        ThreadRanks.Run(
            3, own => Assert.Throws<InputException>(() => new Computation(Parse(Cavity, settings), 1, own))),
        error => Assert.Contains(words, error.Message));
}
