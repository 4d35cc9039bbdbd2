using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// The sine transform of each row of a plane. Odd modes see only a row's symmetric part and even modes the rest, which
/// leaves two dense products of half the size. With an even number n of cells, modes k and n − k also agree at odd
/// nodes and are opposite at even ones, which leaves four of a quarter. They run near the arithmetic peak whatever the
/// other prime factors of the length.
/// </summary>
internal sealed unsafe class SineTransform
{
    /// <summary>The most rows in a call: two tiles' columns, judged few enough to stay in the L1 cache.</summary>
    public const int Batch = 12;

    /// <summary>A judgement: modes are paired unless the padding would lengthen a row by more than this.</summary>
    private const double MostPadding = 1.15;

    private readonly int cells, half, radix, padded;
    private readonly Buffer<double> analysis, synthesis, ends;
    private readonly Buffer<double>[] scratch;
    private readonly Buffer<long> reversal;

    public SineTransform(int cells, int workers, Arena arena)
    {
        this.cells = cells;
        half = cells / 2;
        radix = cells % 2 == 0
            && Arena.RoundUp(half, 2 * Lattice.Margin) <= MostPadding * Arena.RoundUp(half, Lattice.Margin) ? 2 : 1;
        padded = Arena.RoundUp(half, radix * Lattice.Margin) / radix;
        analysis = arena.Allocate<double>((long)padded * Width);
        synthesis = arena.Allocate<double>((long)padded * Width);
        ends = arena.Allocate<double>(Width);
        scratch = arena.PerWorker(workers, 2 * Batch * Width);
        reversal =
            arena.Copy<long>([.. Enumerable.Range(0, Simd.Doubles).Select(lane => (long)(Simd.Doubles - 1 - lane))]);
        double Sine(int mode, int node) =>
            mode < cells ? double.SinPi((double)((long)mode * node % (2 * cells)) / cells) : 0;

        // Folding counts the middle node twice, and pairing the middle mode.
        double Share(int index) => 2 * index == cells ? 0.5 : 1;
        for (int place = 0; place < Width; place++)
        {
            (int block, int index) = Math.DivRem(place, padded);
            (int parity, int kind) = Math.DivRem(block, radix);
            ends.Span[place] = 2.0 / cells * Sine(Mode(place), 1);
            for (int depth = 0, first = parity * radix * padded; depth < padded; depth++)
            {
                // Nodes past the middle get their true values, so whole vectors may overlap there.
                int node = radix * depth + kind + 1, mode = Mode(first + depth);
                analysis.Span[(block * padded + depth) * padded + index] =
                    node <= half ? Share(node) * 2 / cells * Sine(Mode(first + index), node) : 0;
                synthesis.Span[(block * padded + depth) * padded + index] =
                    (radix == 2 ? Share(mode) : 1) * Sine(mode, radix * index + kind + 1);
            }
        }
    }

    /// <summary>
    /// The length of a transformed row: the odd modes, then the even ones. If they are paired, each run is followed by
    /// its partners. Each is padded with zeros.
    /// </summary>
    public int Width => 2 * radix * padded;

    /// <summary>
    /// The number of half waves at a place in a transformed row. In the padding it is that of the cells.
    /// </summary>
    public int Mode(int place)
    {
        (int parity, int kind) = Math.DivRem(place / padded, radix);
        int mode = 2 * (place % padded) + 1 + parity;
        return radix * mode > cells ? cells : kind == 0 ? mode : cells - mode;
    }

    [MethodImpl(Simd.Hot)]
    public void Forward<V>(int worker, Plane source, Buffer<double> modes, int start, int end)
        where V : unmanaged, ILanes<V, double>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(end - start, Batch);
        int width = Width, odd = width / 2, n = cells, rows = end - start;
        double* folded = scratch[worker].Pointer, target = modes.Pointer + (nint)start * width;
        V reverse = *(V*)reversal.Pointer;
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
        double* sums = radix == 2 ? folded + Batch * width : target;
        Multiply<V>(analysis.Pointer, folded, radix, sums, rows);
        if (radix == 2)
            Pair<V>(sums, target, rows);
    }

    /// <summary>Writes the inner nodes. In a short row it may also overwrite the walls and ghosts.</summary>
    [MethodImpl(Simd.Hot)]
    public void Inverse<V>(int worker, Buffer<double> modes, Plane target, int start, int end)
        where V : unmanaged, ILanes<V, double>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(end - start, Batch);
        int width = Width, odd = width / 2, run = padded, n = cells, rows = end - start;
        double* folded = scratch[worker].Pointer, source = modes.Pointer + (nint)start * width;
        V reverse = *(V*)reversal.Pointer;
        if (radix == 2)
            Pair<V>(source, source = folded + Batch * width, rows);
        Multiply<V>(synthesis.Pointer, source, 1, folded, rows);
        for (int row = 0; row < rows; row++)
        {
            double* values = target.Start(start + row), parts = folded + row * width;
            for (int i = 0; i < run && radix == 1; i += V.Count)
                Unfold(*(V*)(parts + i), *(V*)(parts + odd + i), values + 1 + i, values + n - i - V.Count, reverse);
            for (int i = 0; i < run && radix == 2; i += V.Count)
            {
                V a = *(V*)(parts + i), b = *(V*)(parts + run + i);
                V c = *(V*)(parts + odd + i), d = *(V*)(parts + odd + run + i);
                double* near = values + 1 + 2 * i, far = values + n - 2 * i - V.Count;
                Unfold(V.Zip(a, b, 0), V.Zip(c, d, 0), near, far, reverse);
                Unfold(V.Zip(a, b, 1), V.Zip(c, d, 1), near + V.Count, far - V.Count, reverse);
            }
        }
    }

    /// <summary>Adds the transform of a row that is zero but for its first and last inner nodes.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddEnds<V>(double* modes, double first, double last)
        where V : unmanaged, ILanes<V, double>
    {
        V sum = V.All(first + last), difference = V.All(first - last);
        double* sines = ends.Pointer;
        for (int i = 0, odd = Width / 2; i < odd; i += V.Count)
        {
            *(V*)(modes + i) = V.Fma(sum, *(V*)(sines + i), *(V*)(modes + i));
            *(V*)(modes + odd + i) = V.Fma(difference, *(V*)(sines + odd + i), *(V*)(modes + odd + i));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Unfold<V>(V symmetric, V rest, double* near, double* far, V reverse)
        where V : unmanaged, ILanes<V, double>
    {
        *(V*)near = symmetric + rest;
        *(V*)far = V.Permute(symmetric - rest, reverse);
    }

    /// <summary>Writes the sum and the difference of each run and the next.</summary>
    [MethodImpl(Simd.Hot)]
    private void Pair<V>(double* source, double* target, int rows)
        where V : unmanaged, ILanes<V, double>
    {
        nint run = padded;
        for (double* end = source + rows * Width; source < end; source += 2 * run, target += 2 * run)
        {
            for (nint i = 0; i < run; i += V.Count)
            {
                V first = *(V*)(source + i), second = *(V*)(source + run + i);
                *(V*)(target + i) = first + second;
                *(V*)(target + run + i) = first - second;
            }
        }
    }

    /// <param name="step">1 if the source is in runs, or 2 if the entries of each two runs alternate.</param>
    private void Multiply<V>(double* matrix, double* source, int step, double* target, int rows)
        where V : unmanaged, ILanes<V, double>
    {
        int depth = (half + radix - 1) / radix;
        for (int block = 0; block < 2 * radix; block++)
        {
            Strided<double> part = new(source + (block - block % step) * padded + block % step, step, Width);
            Tiles<V, double>.MultiplyAdd(
                padded, rows, depth, matrix + block * padded * padded, padded, part, target + block * padded, Width,
                adds: false);
        }
    }
}
