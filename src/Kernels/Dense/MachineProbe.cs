using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// Loops of known cost: two that run at the machine's limits, and the dense tile to compare with them.
/// </summary>
internal static unsafe class MachineProbe
{
    /// <summary>Arbitrary sizes: enough rounds to hide the call, and a tile that stays in the caches.</summary>
    private const int Rounds = 100_000, TileRows = 192, TileColumns = 24, TileDepth = 48;

    /// <summary>Independent multiply-adds on registers.</summary>
    public static (Action Run, double Operations) Arithmetic<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
            (() => Run<Chains<T>, T>(new()), 2.0 * Rounds * 12 * Simd.Bytes / sizeof(T));

    /// <summary>
    /// The dense product in the shape of a sweep's update: a panel of 48 pivots applied to 24 columns.
    /// </summary>
    public static (Action Run, double Operations) Tile<T>(Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Buffer<T> memory = arena.Allocate<T>((TileRows + 16 + TileColumns) * (TileDepth + TileColumns));
        memory.Span.Fill(T.CreateTruncating(1e-3));
        return (() => Run<Product<T>, T>(new(memory.Pointer)), 2.0 * TileRows * TileColumns * TileDepth);
    }

    /// <summary>Reads far more than any cache holds.</summary>
    public static (Action Run, double Bytes) Stream(Arena arena)
    {
        Block left = arena.Block(1 << 24), right = arena.Block(1 << 24);
        left.Span.Fill(1);
        right.Span.Fill(1);
        BlockMath math = new(Team.Alone, arena);
        return (() => math.Dot(left, right), 2.0 * sizeof(double) * left.Rows);
    }

    private static void Run<TKernel, T>(TKernel kernel)
        where TKernel : ILaneKernel<T>
        where T : unmanaged => Simd.Run<TKernel, T>(ref kernel);

    private readonly struct Chains<T> : ILaneKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, T>
        {
            V* memory = stackalloc V[12];
            new Span<V>(memory, 12).Fill(V.All(T.One));

            // Twelve sums and three operands: AVX2 has only sixteen registers, and a spill would halve the peak.
            Column<V, T, Size2> a = default, b = default, c = default, d = default, e = default, f = default;
            Column<V, T, Size2> source = default;
            source.Load((T*)memory, 0);
            V factor = memory[1];
            for (int round = 0; round < Rounds; round++)
            {
                a.Add(source, factor);
                b.Add(source, factor);
                c.Add(source, factor);
                d.Add(source, factor);
                e.Add(source, factor);
                f.Add(source, factor);
            }
            a.Store((T*)memory, V.Count);
            b.Store((T*)(memory + 2), V.Count);
            c.Store((T*)(memory + 4), V.Count);
            d.Store((T*)(memory + 6), V.Count);
            e.Store((T*)(memory + 8), V.Count);
            f.Store((T*)(memory + 10), V.Count);
        }
    }

    private readonly struct Product<T>(T* memory) : ILaneKernel<T>
        where T : unmanaged
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, T>
        {
            // An odd count of vectors, as in a front.
            int stride = TileRows + V.Count;
            T* c = memory + stride * TileDepth, b = c + stride * TileColumns;
            Tiles<V, T>.MultiplyAdd(TileRows, TileColumns, TileDepth, memory, stride, new(b, 1, TileDepth), c, stride);
        }
    }
}
