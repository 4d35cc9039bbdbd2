using System.Runtime.ExceptionServices;

namespace Plume.Kernels;

/// <summary>Set-up work that an idle thread of a team may do. It must not give that team any work.</summary>
internal abstract class Deferred
{
    [ThreadStatic]
    private static int depth;

    private int isClaimed;

    protected static bool IsInside => depth > 0;

    /// <summary>Does the work, unless another thread has begun it.</summary>
    public void TryRun()
    {
        if (Interlocked.Exchange(ref isClaimed, 1) != 0)
            return;
        depth++;
        Run();
        depth--;
    }

    protected abstract void Run();
}

/// <summary>The same with a result. Whoever needs that first does the work, if no thread has begun it.</summary>
internal sealed class Deferred<T>(Func<T> work, Team team) : Deferred
{
    private readonly EventCount finished = new();
    private volatile bool isFinished;
    private ExceptionDispatchInfo? failure;
    private T result = default!;

    /// <summary>Throws what the work has thrown.</summary>
    public T Value
    {
        get
        {
            TryRun();

            // Inside other work, the next in line could be waiting for that one's result.
            while (!isFinished && !IsInside && team.TryRunDeferred())
            {
            }

            finished.Await(1);
            failure?.Throw();
            return result;
        }
    }

    protected override void Run()
    {
        try
        {
            result = work();
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        isFinished = true;
        finished.Advance();
    }
}
