using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Plume.Cli;

/// <summary>
/// Turns Ctrl-C and SIGTERM into a cancellation. A user who repeats the signal ends the process at once.
/// </summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>Tools such as timeout signal both a process and its group, which must count as once.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt, terminate;
    private long firstSignal;

    public Interruption()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public CancellationToken Token => source.Token;

    /// <summary>Leaves the source alone, because a signal on another thread may be about to cancel it.</summary>
    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        Interlocked.CompareExchange(ref firstSignal, Stopwatch.GetTimestamp(), 0);
        signal.Cancel = Stopwatch.GetElapsedTime(firstSignal) < Echo;
        source.Cancel();
    }
}
