using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>An aligned array in an <see cref="Arena"/>, valid until the arena is disposed.</summary>
internal readonly unsafe struct Buffer<T>(T* pointer, long length)
    where T : unmanaged
{
    public T* Pointer { get; } = pointer;

    public long Length { get; } = length;

    public Span<T> Span => new(Pointer, checked((int)Length));

    public ref T this[long index]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)index, (ulong)Length);
            return ref Pointer[index];
        }
    }

    public Span<T> Slice(long start, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, Length);
        return new(Pointer + start, count);
    }
}
