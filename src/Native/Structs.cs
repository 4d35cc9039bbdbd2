using System.Runtime.CompilerServices;

namespace Plume.Native;

/// <summary>The header's <c>plume_options</c>.</summary>
internal unsafe struct NativeOptions
{
    public nuint Size;
    public int Threads;
    public int MaxIterations;
    public delegate* unmanaged<Text, void*, void> OnWarning;
    public delegate* unmanaged<Text, void*, void> OnNote;
    public delegate* unmanaged<NativeRunProgress*, void*, void> OnProgress;
    public void* Context;

    public static SimulatorOptions Read(Pointer<NativeOptions> given)
    {
        if (given.IsNull)
            return new();
        if (Sized.Surplus(given, given.Target.Size, "plume_options").ContainsAnyExcept((byte)0))
        {
            throw new ArgumentException(
                "plume_options sets a member that this version of the library lacks. Use a later library.");
        }
        NativeOptions options = given.Target;
        return new()
        {
            Threads = options.Threads == 0 ? 1 : options.Threads,
            MaxIterations = options.MaxIterations == 0 ? null
                : options.MaxIterations > 0 ? options.MaxIterations
                : throw new ArgumentException("max_iterations must not be negative."),
            OnWarning = options.Relay(options.OnWarning),
            OnNote = options.Relay(options.OnNote),
            OnProgress = options.OnProgress is null ? null : options.Report,
        };
    }

    private readonly Action<string>? Relay(delegate* unmanaged<Text, void*, void> callback)
    {
        void* context = Context;
        return callback is null ? null : Tell;

        void Tell(string message)
        {
            byte[] text = Text.Pin(message);
            callback(Text.At(text), context);
            GC.KeepAlive(text);
        }
    }

    private readonly void Report(RunProgress progress)
    {
        NativeRunProgress native = new()
        {
            Size = (nuint)sizeof(NativeRunProgress),
            Steps = progress.Steps,
            Time = progress.Time,
            Rayleigh = progress.Rayleigh,
            Update = progress.Update,
            NewtonIterations = progress.NewtonIterations,
        };
        OnProgress(&native, Context);
    }
}

/// <summary>The header's <c>plume_run_progress</c>.</summary>
internal struct NativeRunProgress
{
    public nuint Size;
    public long Steps;
    public double Time;
    public double Rayleigh;
    public double Update;
    public int NewtonIterations;
}

/// <summary>The header's <c>plume_step_result</c>.</summary>
internal struct NativeStepResult
{
    public nuint Size;
    public int Converged;
    public int Iterations;
    public double Residual;
}

/// <summary>
/// Checks the size with which a caller's struct starts. Each is still in its first version: one that grows must go on
/// taking that size.
/// </summary>
internal static class Sized
{
    /// <summary>No struct will grow beyond this, so a larger size was never set.</summary>
    private const int MaxBytes = 1024;

    /// <summary>The members that a later header has added.</summary>
    public static Span<byte> Surplus<T>(Pointer<T> given, nuint size, string type)
        where T : unmanaged =>
        size >= (nuint)Unsafe.SizeOf<T>() && size <= MaxBytes
            ? given.Bytes((int)size)[Unsafe.SizeOf<T>()..]
            : throw new ArgumentException($"The size in a {type} is {size}. Set it to sizeof({type}).");
}
