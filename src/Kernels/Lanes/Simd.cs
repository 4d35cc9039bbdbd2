using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Plume.Kernels;

/// <summary>Work that is written once for every vector width.</summary>
internal interface ILaneKernel<T>
    where T : unmanaged
{
    void Run<V>(int worker)
        where V : unmanaged, ILanes<V, T>;
}

/// <summary>
/// Chooses the vector width. The choice is a constant to the compiler, so the other widths cost nothing.
/// </summary>
internal static class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For a hot loop that needs every register, and the compiler's whole inlining budget, to itself.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    public static int Bytes
    {
        [MethodImpl(Inline)]
        get => Vector512.IsHardwareAccelerated ? 64 : Vector256.IsHardwareAccelerated ? 32 : 16;
    }

    public static int Doubles
    {
        [MethodImpl(Inline)]
        get => Bytes / sizeof(double);
    }

    public static int Floats
    {
        [MethodImpl(Inline)]
        get => Bytes / sizeof(float);
    }

    public static int Registers => Avx512F.IsSupported || AdvSimd.IsSupported ? 32 : 16;

    public static string Name => Bytes switch
    {
        64 => "avx512",
        32 => "avx2",
        _ => AdvSimd.IsSupported ? "neon" : Sse2.IsSupported ? "sse" : "portable",
    };

    /// <summary>
    /// Asks for a cache line that will soon be read. Any address will do. Only x86 has the instruction in .NET.
    /// </summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>The same for a run of memory, which is needed later and need only reach the second cache.</summary>
    [MethodImpl(Inline)]
    public static unsafe void PrefetchRun(void* start, nint bytes)
    {
        for (byte* line = (byte*)start, end = line + bytes; line < end && Sse.IsSupported; line += 128)
        {
            Sse.Prefetch1(line);
            Sse.Prefetch1(line + 64);
        }
    }

    /// <summary>Asks for up to four lines that will soon be read.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch(void* address, int bytes)
    {
        Prefetch(address);
        if (bytes > 64) Prefetch((byte*)address + 64);
        if (bytes > 128) Prefetch((byte*)address + 128);
        if (bytes > 192) Prefetch((byte*)address + 192);
    }

    [MethodImpl(Inline)]
    public static void Run<TKernel, T>(ref TKernel kernel, int worker = 0)
        where TKernel : ILaneKernel<T>, allows ref struct
        where T : unmanaged
    {
        if (Vector512.IsHardwareAccelerated)
            kernel.Run<Lanes512<T>>(worker);
        else if (Vector256.IsHardwareAccelerated)
            kernel.Run<Lanes256<T>>(worker);
        else
            kernel.Run<Lanes128<T>>(worker);
    }
}
