using Plume.Cli;
using Plume.Tests.Formats;

namespace Plume.Tests.Cli;

/// <summary>Runs commands in this process, in a folder of the test's own.</summary>
public abstract class CommandTests : IDisposable
{
    private protected Scratch Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected Reply Plume(params string[] arguments) => Plume(_ => { }, arguments);

    /// <param name="atFirstMessage">Called when something first goes to stderr, with the means to interrupt.</param>
    private protected Reply Plume(Action<CancellationTokenSource> atFirstMessage, params string[] arguments)
    {
        using CancellationTokenSource interruption = new();
        using StringWriter output = new(), error = new Tripwire(() => atFirstMessage(interruption));
        ExitCode code = Application.Run(
            arguments, new Shell(output, error) { Folder = Folder.Root, Cancellation = interruption.Token });
        return new Reply((int)code, output.ToString(), error.ToString());
    }

    private sealed class Tripwire(Action trip) : StringWriter
    {
        private int writes;

        public override void Write(string? value)
        {
            if (writes++ == 0)
                trip();
            base.Write(value);
        }
    }
}
