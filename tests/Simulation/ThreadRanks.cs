using Plume.Discrete;

namespace Plume.Tests.Simulation;

/// <summary>Ranks that are threads. Calls that do not match between them fail instead of hanging.</summary>
internal sealed class ThreadRanks(int rank, double[][] board, Barrier barrier) : Ranks
{
    public override int Rank => rank;

    public override int Count => board.Length;

    public static T[] Run<T>(int count, Func<Ranks, T> work)
    {
        using Barrier barrier = new(count);
        double[][] board = new double[count][];
        Task<T>[] tasks = [.. Enumerable.Range(0, count).Select(rank => Task.Factory.StartNew(
            () => work(count == 1 ? Alone : new ThreadRanks(rank, board, barrier)), TaskCreationOptions.LongRunning))];
        return Task.WhenAll(tasks).GetAwaiter().GetResult();
    }

    public override void Sum(Span<double> values) => Combine(values, parts => parts.Sum());

    public override void Max(Span<double> values) => Combine(values, parts => parts.Max());

    public override void Broadcast(Span<double> values, int from) => Combine(values, parts => parts.ElementAt(from));

    private void Combine(Span<double> values, Func<IEnumerable<double>, double> combine)
    {
        board[rank] = values.ToArray();
        Meet();
        Assert.Single(board.Select(part => part.Length).Distinct());
        for (int i = 0; i < values.Length; i++)
            values[i] = combine(board.Select(part => part[i]));
        Meet();
    }

    private void Meet() =>
        Assert.True(barrier.SignalAndWait(TimeSpan.FromMinutes(1)), "A rank has left the others waiting.");
}
