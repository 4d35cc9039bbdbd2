using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Plume.Kernels;

internal interface ITeamJob
{
    void Run(int worker);
}

/// <summary>
/// Threads that stay alive between jobs, so that starting one costs under a microsecond and allocates nothing.
/// A job has a part for each worker. The caller does part 0, and then every part that its thread has not begun, so a
/// thread without a core holds nobody up. Parts must not wait for each other. One thread at a time may use a team.
/// </summary>
internal sealed unsafe class Team : IDisposable
{
    private readonly Thread[] threads;
    private readonly Claim[] claims;
    private readonly EventCount rounds = new(), finished = new();
    private readonly Queue<Deferred> waiting = new();
    private readonly Lock waitingLock = new();
    private volatile int waitingCount;
    private delegate*<void*, int, void> entry;
    private void* job;
    private ExceptionDispatchInfo? failure;
    private bool disposed;

    public Team(int size)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 1);
        Size = size;
        threads = new Thread[size - 1];
        claims = new Claim[size];
        for (int i = 0; i < threads.Length; i++)
        {
            int worker = i + 1;
            threads[i] = new Thread(() => WorkerLoop(worker)) { IsBackground = true, Name = "plume-worker" };
            threads[i].Start();
        }
    }

    /// <summary>A team that runs every job on its caller. Any number of threads may share it.</summary>
    public static Team Alone { get; } = new(1);

    public int Size { get; }

    /// <summary>A worker's part of <paramref name="count"/> items.</summary>
    public (int Start, int End) Range(int count, int worker) =>
        ((int)((long)count * worker / Size), (int)((long)count * (worker + 1) / Size));

    /// <summary>Runs every part of the job, and returns when all have finished.</summary>
    public void Run<TJob>(ref TJob work)
        where TJob : struct, ITeamJob, allows ref struct
    {
        if (Size == 1)
        {
            work.Run(0);
            return;
        }
        ObjectDisposedException.ThrowIf(disposed, this);

        // The workers get a raw pointer, so the job moves to the stack, where the collector leaves it alone.
        TJob shared = work;
        entry = &Enter<TJob>;
        job = Unsafe.AsPointer(ref shared);
        long round = rounds.Advance();
        Work(0);
        for (int worker = 1; worker < Size; worker++)
            TryWork(worker, round);
        finished.Await(round * (Size - 1));
        work = shared;
        ExceptionDispatchInfo? thrown = failure;
        failure = null;
        thrown?.Throw();
    }

    /// <summary>Runs a kernel on every worker, at this machine's vector width.</summary>
    public void RunLanes<TKernel>(TKernel kernel)
        where TKernel : struct, ILaneKernel<double>, allows ref struct => RunLanes<TKernel, double>(kernel);

    /// <summary>The same in either precision.</summary>
    public void RunLanes<TKernel, T>(TKernel kernel)
        where TKernel : struct, ILaneKernel<T>, allows ref struct
        where T : unmanaged
    {
        LaneJob<TKernel, T> work = new() { Kernel = kernel };
        Run(ref work);
    }

    /// <summary>
    /// Hands work to a thread that is idle, which meanwhile leaves its parts of jobs to their caller. Alone, the work
    /// waits until its result is needed.
    /// </summary>
    public Deferred<T> Defer<T>(Func<T> work)
    {
        Deferred<T> deferred = new(work, this);
        if (Size == 1)
            return deferred;
        lock (waitingLock)
        {
            waiting.Enqueue(deferred);
            waitingCount = waiting.Count;
        }

        Wake wake = default;
        Run(ref wake);
        return deferred;
    }

    /// <summary>Does the oldest work that waits, if there is any.</summary>
    public bool TryRunDeferred()
    {
        Deferred? next = null;
        if (waitingCount > 0)
        {
            lock (waitingLock)
            {
                waiting.TryDequeue(out next);
                waitingCount = waiting.Count;
            }
        }

        next?.TryRun();
        return next is not null;
    }

    public void Dispose()
    {
        if (disposed || Size == 1)
            return;
        Volatile.Write(ref disposed, true);
        rounds.Advance();
        foreach (Thread thread in threads)
            thread.Join();
    }

    private static void Enter<TJob>(void* work, int worker)
        where TJob : struct, ITeamJob, allows ref struct => Unsafe.AsRef<TJob>(work).Run(worker);

    private void WorkerLoop(int worker)
    {
        for (long round = 0; ;)
        {
            round = rounds.Await(round + 1);
            if (Volatile.Read(ref disposed))
                return;
            TryWork(worker, round);
            while (!Volatile.Read(ref disposed) && TryRunDeferred())
            {
            }
        }
    }

    /// <summary>
    /// Every part of every round is claimed once, so a thread that is late for a round finds it taken.
    /// </summary>
    private void TryWork(int worker, long round)
    {
        ref long claimed = ref claims[worker].Round;
        if (Volatile.Read(ref claimed) >= round
            || Interlocked.CompareExchange(ref claimed, round, round - 1) != round - 1)
        {
            return;
        }
        Work(worker);
        finished.Advance();
    }

    private void Work(int worker)
    {
        try
        {
            entry(job, worker);
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    private readonly struct Wake : ITeamJob
    {
        public void Run(int worker)
        {
        }
    }

    private ref struct LaneJob<TKernel, T> : ITeamJob
        where TKernel : struct, ILaneKernel<T>, allows ref struct
        where T : unmanaged
    {
        public TKernel Kernel;

        public void Run(int worker) => Simd.Run<TKernel, T>(ref Kernel, worker);
    }

    /// <summary>The last round in which a part was begun, on a cache line of its own.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Claim
    {
        [FieldOffset(64)]
        public long Round;
    }
}
