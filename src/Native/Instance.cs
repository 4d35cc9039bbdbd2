namespace Plume.Native;

/// <summary>
/// What a <c>plume_simulator</c> stands for: a simulator, its handles, and the memory that C has been lent.
/// </summary>
internal sealed class Instance(Simulator simulator) : IDisposable
{
    /// <summary>Never disposed: it holds no resource, and another thread may be about to cancel it.</summary>
    private volatile CancellationTokenSource cancellation = new();
    private byte[] summary = [], saved = [];

    public Simulator Simulator { get; } = simulator;

    public Handles<Input> Inputs { get; } =
        new("The handle is no input of this simulator. Take one from plume_get_input.");

    public Handles<Output> Outputs { get; } =
        new("The handle is no output of this simulator. Take one from plume_get_output.");

    public TextList InputNames { get; } = new(simulator.InputNames);

    public TextList OutputNames { get; } = new(simulator.OutputNames);

    public void Cancel() => cancellation.Cancel();

    /// <summary>
    /// Does something that can be cancelled. A request stays until it has stopped a call, so that no race loses it.
    /// </summary>
    public TResult Advance<T, TResult>(T argument, Func<Simulator, T, CancellationToken, TResult> advance)
    {
        CancellationToken token = cancellation.Token;
        try
        {
            return advance(Simulator, argument, token);
        }
        catch (OperationCanceledException)
        {
            cancellation = new();
            throw;
        }
    }

    public Text Summarize()
    {
        summary = Text.Pin(Simulator.GetSummaryJson());
        return Text.At(summary);
    }

    public ReadOnlySpan<byte> Save()
    {
        using MemoryStream stream = new();
        Simulator.Save(stream);
        saved = GC.AllocateUninitializedArray<byte>((int)stream.Length, pinned: true);
        stream.GetBuffer().AsSpan(0, saved.Length).CopyTo(saved);
        return saved;
    }

    /// <summary>Without its handle, a call that is under way could never be cancelled.</summary>
    public void Dispose()
    {
        Cancel();
        Simulator.Dispose();
    }
}
