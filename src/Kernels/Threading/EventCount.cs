using System.Runtime.InteropServices;

namespace Plume.Kernels;

/// <summary>A count that only grows, and that threads wait for: they spin, then yield, and then sleep.</summary>
internal sealed class EventCount
{
    /// <summary>
    /// Waiting awake sees an event sooner, but holds a core that others need. With 5000 yields, two threads beside one
    /// busy process take 1.4 times as long as one; with 100 or 500, 1.05 times, and an idle machine loses nothing.
    /// </summary>
    private const int Spins = 200, Yields = 500;

    private readonly object sleepLock = new();
    private Counters counters;

    public long Advance()
    {
        long count = Interlocked.Increment(ref counters.Events);
        if (Volatile.Read(ref counters.Sleepers) > 0)
        {
            lock (sleepLock)
                Monitor.PulseAll(sleepLock);
        }
        return count;
    }

    /// <summary>Returns the count, once it has reached the target.</summary>
    public long Await(long target)
    {
        for (int tries = 0; Volatile.Read(ref counters.Events) < target; tries++)
        {
            if (tries < Spins)
                Thread.SpinWait(1);
            else if (tries < Spins + Yields)
                Thread.Yield();
            else
                Sleep(target);
        }
        return Volatile.Read(ref counters.Events);
    }

    private void Sleep(long target)
    {
        lock (sleepLock)
        {
            Interlocked.Increment(ref counters.Sleepers);
            while (Volatile.Read(ref counters.Events) < target)
                Monitor.Wait(sleepLock);
            Interlocked.Decrement(ref counters.Sleepers);
        }
    }

    /// <summary>On a cache line of their own.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct Counters
    {
        [FieldOffset(64)]
        public long Events;

        [FieldOffset(72)]
        public int Sleepers;
    }
}
