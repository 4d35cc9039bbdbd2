namespace Plume;

/// <summary>
/// Lets one thread at a time reach a computation, and frees that only while nobody is inside. So a misuse throws, and
/// never touches freed memory.
/// </summary>
internal sealed class Gate(IDisposable resource) : IDisposable
{
    private const int Nobody = 0, Freed = -1;

    /// <summary>The thread that is inside.</summary>
    private int holder;
    private int depth;
    private volatile bool closing;

    /// <summary>A callback may read.</summary>
    public Pass Read()
    {
        int thread = Environment.CurrentManagedThreadId;
        if (Volatile.Read(ref holder) != thread)
        {
            int found = closing ? Freed : Interlocked.CompareExchange(ref holder, thread, Nobody);
            ObjectDisposedException.ThrowIf(found == Freed, typeof(Simulator));
            if (found != Nobody)
            {
                throw new InvalidOperationException(
                    "Another thread is using this simulator. Use one for each thread, or a lock.");
            }
        }
        depth++;
        return new(this);
    }

    public Pass Change() => Volatile.Read(ref holder) == Environment.CurrentManagedThreadId
        ? throw new InvalidOperationException("A callback may read from the simulator, but not change it.")
        : Read();

    public void Dispose()
    {
        closing = true;
        if (Interlocked.CompareExchange(ref holder, Freed, Nobody) == Nobody)
            resource.Dispose();
    }

    private void Leave()
    {
        if (--depth > 0)
            return;
        Interlocked.Exchange(ref holder, Nobody);
        if (closing)
            Dispose();
    }

    public readonly ref struct Pass(Gate gate)
    {
        public void Dispose() => gate.Leave();
    }
}
