using System.Diagnostics;

namespace Plume.Studies;

/// <summary>
/// Solves a sweep, with a stretch of its route for each rank. The ranks meet in rounds, in which the first collects the
/// finished points. Rounds go by the clock, also in the middle of a solve, so that no rank waits for another's whole
/// point.
/// </summary>
internal sealed class SweepStudy(SweepPlan plan, Ranks ranks, CancellationToken cancellation) : IDisposable
{
    /// <summary>A judgement of how much work a killed sweep may lose.</summary>
    private const double MinSecondsPerRound = 0.8;

    /// <summary>Rounds grow rarer when saving and waiting would take more than this fraction of the time.</summary>
    private const double MaxOverhead = 0.1;

    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly List<SweepPoint> fresh = [];
    private readonly Stopwatch sinceRound = new();

    /// <summary>
    /// Whether any rank is at work, or interrupted; the last round's cost; and how many fresh points each has.
    /// </summary>
    private readonly double[] news = new double[3 + ranks.Count];
    private double secondsPerRound = MinSecondsPerRound, lastCost;
    private Action? tick, collected;
    private int current;

    /// <summary>Complete on the first rank only.</summary>
    public SweepResult Result { get; } = new(plan);

    /// <summary>Opens the files on the first rank, and gives null on the others.</summary>
    /// <exception cref="BadInputException">On every rank, if the first has met it.</exception>
    public SweepFiles? Open(Func<SweepFiles> open)
    {
        SweepFiles? files = null;
        string refusal = "";
        try
        {
            files = ranks.Rank == 0 ? open() : null;
        }
        catch (BadInputException error) when (ranks.Count > 1)
        {
            refusal = $"{error.Place}\0{error.Cause}\0{error.Remedy}";
        }
        if (ranks.Broadcast(refusal, 0).Split('\0') is [string place, .. string[] cause, string remedy])
            throw new BadInputException(place, string.Concat(cause), remedy);
        Result.Add(files?.Resumed ?? []);
        return files;
    }

    /// <param name="onTick">Called at every point, iteration and step.</param>
    /// <param name="onCollected">Called on the first rank when a round before the last has added to the result.</param>
    public void Run(int threads, Action onTick, Action onCollected)
    {
        tick = onTick;
        collected = onCollected;
        int[] own = OwnPoints();
        sinceRound.Restart();
        try
        {
            using SweepSolver solver = new(plan, new() { Threads = threads, OnProgress = _ => Tick() });
            foreach (int point in own)
            {
                current = point;
                Tick();
                fresh.Add(solver.Solve(point, stop.Token));
            }
        }
        catch (OperationCanceledException)
        {
            // The next round tells the other ranks.
        }
        for (bool othersWork = true; othersWork; tick())
            othersWork = Meet(atWork: false);
        Result.Status = Result.Points.Contains(null)
            ? RunStatus.Interrupted
            : Result.Failed > 0 ? RunStatus.Failed : RunStatus.Completed;
    }

    public string Describe() => $"{Result.Solved + Result.Failed + fresh.Count} of {plan.Count} points finished"
        + (ranks.Count > 1 ? $" on {ranks.Count} ranks" : $"; at {plan.Describe(current)}");

    public void Dispose() => stop.Dispose();

    private int[] OwnPoints()
    {
        double[] done = [.. Result.Points.Select(point => point is null ? 0.0 : 1)];
        ranks.Max(done);
        int[] left = [.. plan.Route.Where(point => done[point] == 0)];
        int StartOf(int rank) => (int)((long)left.Length * rank / ranks.Count);
        return left[StartOf(ranks.Rank)..StartOf(ranks.Rank + 1)];
    }

    private void Tick()
    {
        if (sinceRound.Elapsed.TotalSeconds >= secondsPerRound)
            Meet(atWork: true);
        tick!();
    }

    /// <returns>Whether any rank is still at work.</returns>
    private bool Meet(bool atWork)
    {
        sinceRound.Restart();
        Array.Clear(news);
        news[0] = atWork ? 1 : 0;
        news[1] = stop.IsCancellationRequested ? 1 : 0;
        news[2] = lastCost;
        news[3 + ranks.Rank] = fresh.Count;
        ranks.Max(news);
        if (news[1] > 0)
            stop.Cancel();
        secondsPerRound = Math.Max(MinSecondsPerRound, news[2] / MaxOverhead);
        bool anyAtWork = news[0] > 0;
        if (news.AsSpan(3).ContainsAnyExcept(0))
        {
            Collect();
            if (ranks.Rank == 0 && anyAtWork)
                collected!();
        }

        // A rank with nothing left to do loses nothing by waiting.
        lastCost = atWork ? sinceRound.Elapsed.TotalSeconds : 0;
        sinceRound.Restart();
        return anyAtWork;
    }

    private void Collect()
    {
        if (ranks.Rank == 0)
            Result.Add(fresh);
        for (int rank = 1; rank < ranks.Count; rank++)
        {
            if (news[3 + rank] == 0)
                continue;
            string packed = ranks.Broadcast(rank == ranks.Rank ? SweepJson.Pack(fresh) : "", rank);
            if (ranks.Rank == 0)
                Result.Add(SweepJson.Unpack(packed));
        }
        fresh.Clear();
    }
}
