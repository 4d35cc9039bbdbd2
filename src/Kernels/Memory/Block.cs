using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// A vector of unknowns for <see cref="Width"/> ensemble members, with the members of one unknown side by side.
/// The width is 1, or fills one or two vector registers.
/// </summary>
internal readonly unsafe struct Block
{
    /// <summary>Row counts are multiples of two AVX-512 vectors, so that no kernel needs a remainder loop.</summary>
    public const int Alignment = 16;

    /// <summary>Two AVX-512 vectors of doubles.</summary>
    public const int MaxWidth = 16;

    /// <summary>The least width above 1: it fills a vector of doubles, and a 128-bit vector of floats.</summary>
    public static int NarrowWidth => Math.Max(Simd.Doubles, 4);

    public Block(Buffer<double> storage, int rows, int width)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows % Alignment, 0);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)rows * width, storage.Length);
        if (width != 1 && width != NarrowWidth && width != 2 * Simd.Doubles)
            throw new ArgumentOutOfRangeException(nameof(width));

        // The kernels know an empty block by its null pointer.
        Pointer = rows == 0 ? null : storage.Pointer;
        Rows = rows;
        Width = width;
    }

    public double* Pointer { get; }

    public int Rows { get; }

    public int Width { get; }

    public bool IsEmpty => Rows == 0;

    public Span<double> Span => new(Pointer, checked(Rows * Width));

    public ref double this[int row, int member] => ref Row(row)[member];

    public Span<double> Row(int row) => Span.Slice(checked(row * Width), Width);

    public Block Slice(int start, int rows)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        return new(new(Pointer + (long)start * Width, (long)(Rows - start) * Width), rows, Width);
    }

    /// <summary>The start of the same memory, seen with another shape.</summary>
    public Block Reshape(int rows, int width) => new(new(Pointer, (long)Rows * Width), rows, width);

    public void RequireUnlessEmpty(int rows, int width)
    {
        if (!IsEmpty)
            Require(rows, width);
    }

    public void Require(int rows, int width)
    {
        if (Rows != rows || Width != width)
            throw new ArgumentException($"A block of {Rows} x {Width} was given where {rows} x {width} is needed.");
    }
}

/// <summary>
/// One number for each member of a block, repeated to fill the array, so that any width loads as the same two vectors.
/// </summary>
[InlineArray(Block.MaxWidth)]
internal struct PerMember
{
    private double first;

    public static implicit operator PerMember(double value)
    {
        PerMember all = default;
        ((Span<double>)all).Fill(value);
        return all;
    }

    public void Set(int member, int width, double value)
    {
        for (int i = member; i < Block.MaxWidth; i += width)
            this[i] = value;
    }
}
