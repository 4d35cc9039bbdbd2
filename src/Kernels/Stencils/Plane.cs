namespace Plume.Kernels;

/// <summary>A uniform grid of Nx by Ny cells. Its rows run along x.</summary>
internal readonly record struct Lattice(int Nx, int Ny, double Hx, double Hy)
{
    /// <summary>The columns before a row, which hold the ghosts. One AVX-512 vector keeps the row aligned.</summary>
    public const int Margin = 8;

    /// <summary>Two ghost rows, and one that keeps whole vectors inside the buffer.</summary>
    private const int OuterRows = 3;

    /// <summary>The nodes of a row, in whole vectors of any width.</summary>
    public int Width => Arena.RoundUp(Nx + 1, Margin);

    public int Stride => Width + Margin;

    public int Length => checked((Ny + 1 + 2 * OuterRows) * Stride);

    public int Index(int i, int j) => (j + OuterRows) * Stride + Margin + i;
}

/// <summary>A value at each node of a <see cref="Lattice"/>, and at two layers of ghosts around it.</summary>
internal readonly unsafe struct Plane
{
    private readonly Buffer<double> values;
    private readonly int origin, stride, nodes;

    public Plane(Lattice lattice, Arena arena)
    {
        values = arena.Allocate<double>(lattice.Length);
        origin = lattice.Index(0, 0);
        stride = lattice.Stride;
        nodes = lattice.Nx + 1;
    }

    /// <summary>Laid out by <see cref="Lattice.Index"/>.</summary>
    public Span<double> Span => values.Span;

    public ref double this[int i, int j] => ref Span[origin + j * stride + i];

    public Span<double> Row(int j) => Span.Slice(origin + j * stride, nodes);

    public double* Start(int j) => values.Pointer + origin + (nint)j * stride;
}
