using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// <see cref="Count"/> numbers for each cell, as a structure of arrays: within a batch, each number is one vector with
/// a lane per cell. There is one copy, or one for each member of a block.
/// </summary>
internal sealed unsafe class CellData(Arena arena, int batches, int count, int members = 1)
{
    private readonly Buffer<double> storage = arena.Allocate<double>((long)members * batches * count * Simd.Doubles);

    public int Batches { get; } = batches;

    public int Count { get; } = count;

    public int Members { get; } = members;

    public long MemberStride => (long)Batches * Count * Simd.Doubles;

    public ref double this[int slot, int index]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            uint batch = (uint)slot / (uint)Simd.Doubles;
            if (batch >= Batches || (uint)index >= Count)
                ThrowOutside();
            return ref Pointer((int)batch)[index * Simd.Doubles + (slot & (Simd.Doubles - 1))];
        }
    }

    public Span<double> Batch(int batch, int member = 0) =>
        storage.Slice(member * MemberStride + (long)batch * Count * Simd.Doubles, Count * Simd.Doubles);

    [MethodImpl(Simd.Inline)]
    public double* Pointer(int batch) => storage.Pointer + (long)batch * Count * Simd.Doubles;

    private static void ThrowOutside() => throw new ArgumentOutOfRangeException(null, "The cell data lack this entry.");
}
