using Plume.Kernels;

namespace Plume.Tests.Kernels;

public sealed class TeamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void DeferredWorkRunsOnceAndMayNeedOtherWork(int size)
    {
        using Team team = new(size);
        for (int round = 0; round < 200; round++)
        {
            int runs = 0;
            List<Deferred<int>> chain = [team.Defer(() => Interlocked.Increment(ref runs) * 0)];
            for (int i = 0; i < 6; i++)
            {
                Deferred<int> before = chain[^1];
                chain.Add(team.Defer(() => Interlocked.Increment(ref runs) * 0 + before.Value + 1));
            }

            Assert.Equal(round % 7, chain[round % 7].Value);
            Assert.Equal(6, chain[^1].Value);
            Assert.Equal(7, runs);
        }
    }

    [Fact]
    public void AnIdleThreadTakesDeferredWorkAndItsFailureReachesTheReader()
    {
        using Team team = new(2);
        using ManualResetEventSlim begun = new();
        Deferred<int> work = team.Defer<int>(() =>
        {
            begun.Set();
            throw new InvalidDataException();
        });
        Assert.True(begun.Wait(TimeSpan.FromMinutes(1)));
        Assert.Throws<InvalidDataException>(() => work.Value);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void RangesCoverEveryItemOnceAndEvenly(int size)
    {
        using Team team = new(size);
        foreach (int count in new[] { 0, 1, 4, 17, int.MaxValue })
        {
            (int Start, int End)[] ranges = [.. Enumerable.Range(0, size).Select(worker => team.Range(count, worker))];
            Assert.Equal(
                ranges.Select(range => range.Start).Append(count), ranges.Select(range => range.End).Prepend(0));
            Assert.All(ranges, range => Assert.InRange(range.End - range.Start - count / size, 0, 1));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void EveryWorkerRunsEveryJobWithoutAllocation(int size)
    {
        using Team team = new(size);
        int[] counts = new int[size];
        Job job = new(worker => counts[worker]++);
        team.Run(ref job);
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool inStep = true;
        for (int round = 2; round <= 300; round++)
        {
            team.Run(ref job);
            for (int worker = 0; worker < size; worker++)
                inStep &= counts[worker] == round;
        }
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(inStep);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AnExceptionReachesTheCallerOnceAllHaveFinished(int thrower)
    {
        using Team team = new(3);
        int finished = 0;
        Job failing = new(worker =>
        {
            if (worker == thrower)
                throw new InvalidDataException("broken");
            Thread.Sleep(5);
            Interlocked.Increment(ref finished);
        });
        Assert.Equal("broken", Assert.Throws<InvalidDataException>(() => team.Run(ref failing)).Message);
        Assert.Equal(2, finished);

        Job counting = new(_ => Interlocked.Increment(ref finished));
        team.Run(ref counting);
        Assert.Equal(5, finished);
    }

    [Fact]
    public void IdleWorkersSleepAndWakeForAJobAndForDisposal()
    {
        using Team team = new(3);
        Thread[] threads = new Thread[3];
        using Barrier meeting = new(3);
        Job job = new(worker =>
        {
            // Holding each thread in its part leaves the other parts to the workers.
            threads[worker] = Thread.CurrentThread;
            Assert.True(meeting.SignalAndWait(TimeSpan.FromMinutes(3)));
        });
        for (int round = 0; round < 2; round++)
        {
            Array.Clear(threads);
            team.Run(ref job);
            Assert.Same(Thread.CurrentThread, threads[0]);
            Assert.Equal(3, threads.OfType<Thread>().Distinct().Count());

            // The limit only keeps a broken team from hanging the suite.
            bool Asleep() => threads[1..].All(thread => thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin));
            Assert.True(SpinWait.SpinUntil(Asleep, TimeSpan.FromMinutes(3)));
        }
        team.Dispose();
        Assert.DoesNotContain(threads[1..], thread => thread.IsAlive);
        Assert.Throws<ObjectDisposedException>(() => team.Run(ref job));
    }

    [Fact]
    public void WithMoreThreadsThanCoresEachPartRunsOnceAndTheCallerTakesOver()
    {
        using Team team = new(4 * Environment.ProcessorCount);
        int[] counts = new int[team.Size];
        int caller = Environment.CurrentManagedThreadId, takenOver = 0;
        Job job = new(worker =>
        {
            Interlocked.Increment(ref counts[worker]);
            if (worker > 0 && Environment.CurrentManagedThreadId == caller)
                takenOver++;
            Thread.SpinWait(worker % 3 * 20);
        });
        for (int round = 1; round <= 5000; round++)
        {
            team.Run(ref job);
            Assert.False(counts.AsSpan().ContainsAnyExcept(round));
        }
        Assert.NotEqual(0, takenOver);
    }

    private readonly struct Job(Action<int> work) : ITeamJob
    {
        public void Run(int worker) => work(worker);
    }
}
