using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// The sine transform of each row of a plane. Odd modes see only a row's symmetric part and even modes the rest, which
/// leaves two dense products of half the size. They run near the arithmetic peak whatever the prime factors of the
/// length.
/// </summary>
internal sealed unsafe class SineTransform
{
    /// <summary>The rows folded at a time: two tiles' columns, judged few enough to stay in the L1 cache.</summary>
    public const int Batch = 12;

    private readonly int cells, half, padded;
    private readonly Buffer<double> analysis, synthesis;
    private readonly Buffer<double>[] scratch;
    private readonly Buffer<long> reversal;

    public SineTransform(int cells, int workers, Arena arena)
    {
        this.cells = cells;
        half = cells / 2;
        padded = Arena.RoundUp(half, Lattice.Margin);
        analysis = arena.Allocate<double>((long)half * Width);
        synthesis = arena.Allocate<double>((long)half * Width);
        scratch = arena.PerWorker(workers, Batch * Width);
        reversal =
            arena.Copy<long>([.. Enumerable.Range(0, Simd.Doubles).Select(lane => (long)(Simd.Doubles - 1 - lane))]);
        double Sine(int mode, int node) =>
            mode < cells ? double.SinPi((double)((long)mode * node % (2 * cells)) / cells) : 0;
        for (int depth = 0; depth < half; depth++)
        {
            for (int place = 0; place < Width; place++)
            {
                // Folding counts the middle node twice. Nodes past the middle get their true values, so whole vectors
                // may overlap there.
                (int parity, int index) = Math.DivRem(place, padded);
                analysis.Span[depth * Width + place] =
                    (2 * depth + 2 == cells ? 1.0 : 2.0) / cells * Sine(Mode(place), depth + 1);
                synthesis.Span[depth * Width + place] = Sine(2 * depth + 1 + parity, index + 1);
            }
        }
    }

    /// <summary>The length of a transformed row: the odd modes, then the even ones, each padded with zeros.</summary>
    public int Width => 2 * padded;

    /// <summary>
    /// The number of half waves at a place in a transformed row. In the padding it is the number of cells or more.
    /// </summary>
    public int Mode(int place) => 2 * (place % padded) + 1 + place / padded;

    [MethodImpl(Simd.Hot)]
    public void Forward<V>(int worker, Plane source, Buffer<double> modes, int start, int end)
        where V : unmanaged, ILanes<V, double>
    {
        int width = Width, odd = padded, n = cells;
        double* folded = scratch[worker].Pointer;
        V reverse = *(V*)reversal.Pointer;
        for (; start < end; start += Batch)
        {
            int rows = Math.Min(Batch, end - start);
            for (int row = 0; row < rows; row++)
            {
                double* values = source.Start(start + row), parts = folded + row * width;
                for (int i = 0; i < odd; i += V.Count)
                {
                    V near = *(V*)(values + 1 + i), far = V.Permute(*(V*)(values + n - i - V.Count), reverse);
                    *(V*)(parts + i) = near + far;
                    *(V*)(parts + odd + i) = near - far;
                }
            }
            Multiply<V>(analysis.Pointer, folded, modes.Pointer + (nint)start * width, rows);
        }
    }

    /// <summary>Writes the inner nodes. In a short row it may also overwrite the walls and ghosts.</summary>
    [MethodImpl(Simd.Hot)]
    public void Inverse<V>(int worker, Buffer<double> modes, Plane target, int start, int end)
        where V : unmanaged, ILanes<V, double>
    {
        int width = Width, odd = padded, n = cells;
        double* folded = scratch[worker].Pointer;
        V reverse = *(V*)reversal.Pointer;
        for (; start < end; start += Batch)
        {
            int rows = Math.Min(Batch, end - start);
            Multiply<V>(synthesis.Pointer, modes.Pointer + (nint)start * width, folded, rows);
            for (int row = 0; row < rows; row++)
            {
                double* values = target.Start(start + row), parts = folded + row * width;
                for (int i = 0; i < odd; i += V.Count)
                {
                    V symmetric = *(V*)(parts + i), rest = *(V*)(parts + odd + i);
                    *(V*)(values + 1 + i) = symmetric + rest;
                    *(V*)(values + n - i - V.Count) = V.Permute(symmetric - rest, reverse);
                }
            }
        }
    }

    /// <summary>Adds the transform of a row that is zero but for its first and last inner nodes.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddEnds<V>(double* modes, double first, double last)
        where V : unmanaged, ILanes<V, double>
    {
        V sum = V.All(first + last), difference = V.All(first - last);
        double* sines = analysis.Pointer;
        for (int i = 0, odd = padded; i < odd; i += V.Count)
        {
            *(V*)(modes + i) = V.Fma(sum, *(V*)(sines + i), *(V*)(modes + i));
            *(V*)(modes + odd + i) = V.Fma(difference, *(V*)(sines + odd + i), *(V*)(modes + odd + i));
        }
    }

    private void Multiply<V>(double* matrix, double* source, double* target, int rows)
        where V : unmanaged, ILanes<V, double>
    {
        new Span<double>(target, rows * Width).Clear();
        for (int part = 0; part < Width; part += padded)
        {
            Tiles<V, double>.MultiplyAdd(
                padded, rows, half, matrix + part, Width, new(source + part, 1, Width), target + part, Width);
        }
    }
}
