using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// Solves a x[j−1] + b x[j] + a x[j+1] = f[j] between zero walls, with a lane for each mode. Every band eliminates its
/// own rows and publishes three; after one barrier, each solves the small system of the cuts for itself and substitutes
/// back.
/// </summary>
internal sealed unsafe class ModeSweeps
{
    /// <summary>
    /// What a band publishes: the right side at its cut, and its first and last rows' values between cuts of zero.
    /// </summary>
    private const int Load = 0, Head = 1, Tail = 2, Published = 3;

    /// <summary>A spike starts at 1, so this is far below round-off. Cutting it off avoids subnormals.</summary>
    private const double Negligible = 1e-20;

    private readonly Bands bands;
    private readonly int width, depth;

    /// <summary>
    /// By vector of modes: the distance beyond which its pivots stay the same and its spikes are zero.
    /// </summary>
    private readonly Buffer<int> depths;

    private readonly Buffer<double> sides, pivots, spikes, cutPivots, exchange, cuts;

    /// <param name="side">a of each mode, in whole vectors.</param>
    /// <param name="centre">b of each mode.</param>
    public ModeSweeps(double[] side, double[] centre, Bands bands, Arena arena)
    {
        this.bands = bands;
        width = side.Length;
        sides = arena.Copy<double>(side);

        // By the distance from a cut: the reciprocal pivot, and the spike. The tables end once they converge.
        int longest = bands.Ny / bands.Count + 1;
        pivots = arena.Allocate<double>((long)(longest + 1) * width);
        spikes = arena.Allocate<double>((long)(longest + 1) * width);
        Span<double> pivot = pivots.Span, spike = spikes.Span;
        spike[..width].Fill(1);
        depths = arena.Allocate<int>(width / Simd.Doubles);
        for (bool converged = false; !converged && depth < longest;)
        {
            converged = true;
            depth++;
            for (int mode = 0, at = depth * width; mode < width; mode++, at++)
            {
                pivot[at] = 1 / (centre[mode] - side[mode] * side[mode] * pivot[at - width]);
                double coupling = -side[mode] * pivot[at] * spike[at - width];
                spike[at] = Math.Abs(coupling) < Negligible ? 0 : coupling;
                converged &= spike[at] == 0;
                if (spike[at - width] != 0)
                    depths.Span[mode / Simd.Doubles] = depth;
            }
        }

        exchange = arena.Allocate<double>(bands.Count * Published * width);
        cuts = arena.Allocate<double>(bands.Count * (bands.Count + 1) * width);
        cutPivots = arena.Allocate<double>(bands.Count * width);
        for (int cut = 1; cut < bands.Count; cut++)
        {
            for (int mode = 0; mode < width; mode++)
            {
                int below = LastRow(cut - 1) + mode, above = LastRow(cut) + mode;
                double drained = pivot[below] + pivot[above]
                    + spike[below] * spike[below] * cutPivots.Span[(cut - 1) * width + mode];
                cutPivots.Span[cut * width + mode] = 1 / (centre[mode] - side[mode] * side[mode] * drained);
            }
        }
    }

    /// <summary>Takes a band's inner rows, one range after another upwards. The two buffers may be the same.</summary>
    [MethodImpl(Simd.Hot)]
    public void Eliminate<V>(int band, Buffer<double> loads, Buffer<double> solution, int start, int end)
        where V : unmanaged, ILanes<V, double>
    {
        int cut = bands.Cut(band), from = Math.Max(start - cut, 1), to = end - cut;
        nint vectors = width / V.Count, before = (cut + from - 1) * vectors;
        bool isFirst = start == bands.InnerRows(band).Start;
        V* own = (V*)exchange.Pointer + band * Published * vectors;
        for (nint k = 0; k < vectors; k++)
        {
            V* load = (V*)loads.Pointer + before + k, row = (V*)solution.Pointer + before + k;
            V* pivot = (V*)pivots.Pointer + k, spike = (V*)spikes.Pointer + k;
            if (isFirst)
            {
                own[Load * vectors + k] = *load;
                own[Head * vectors + k] = *row = default;
            }
            V side = ((V*)sides.Pointer)[k], value = *row, head = own[Head * vectors + k];
            int j = from, deep = depths.Pointer[k];
            for (; j < to && j <= deep; j++)
            {
                *(row += vectors) = value = (*(load += vectors) - side * value) * pivot[j * vectors];
                if (band > 0)
                    head = V.Fma(spike[(j - 1) * vectors], value, head);
            }
            for (V last = pivot[deep * vectors], factor = default(V) - side * last; j < to; j++)
                *(row += vectors) = value = V.Fma(factor, value, *(load += vectors) * last);
            own[Head * vectors + k] = head;
            own[Tail * vectors + k] = value;
        }
    }

    /// <summary>Follows every band's <see cref="Eliminate"/>, and takes the same rows downwards.</summary>
    [MethodImpl(Simd.Hot)]
    public void Substitute<V>(int band, Buffer<double> solution, int start, int end)
        where V : unmanaged, ILanes<V, double>
    {
        int cut = bands.Cut(band), least = Math.Max(start - cut, 1);
        nint vectors = width / V.Count;
        bool isFirst = end == bands.Cut(band + 1);
        V* values = (V*)cuts.Pointer + band * (bands.Count + 1) * vectors;
        if (isFirst)
            SolveCuts(values);
        for (nint k = 0; k < vectors; k++)
        {
            V* row = (V*)solution.Pointer + (end - 1) * vectors + k;
            V* pivot = (V*)pivots.Pointer + k, spike = (V*)spikes.Pointer + k;
            V side = default(V) - ((V*)sides.Pointer)[k], low = values[band * vectors + k];
            V value = isFirst ? values[(band + 1) * vectors + k] : row[vectors];
            int j = end - cut - 1, deep = depths.Pointer[k];
            for (V factor = side * pivot[deep * vectors]; j >= least && j > deep; j--, row -= vectors)
                *row = value = V.Fma(factor, value, *row);
            for (; j >= least; j--, row -= vectors)
            {
                V own = band > 0 ? V.Fma(spike[j * vectors], low, *row) : *row;
                *row = value = V.Fma(side * pivot[j * vectors], value, own);
            }
            if (start == cut)
                *row = low;
        }
    }

    [MethodImpl(Simd.Inline)]
    private int Table(int distance) => Math.Min(distance, depth) * width;

    private int LastRow(int band) => Table(bands.Cut(band + 1) - bands.Cut(band) - 1);

    /// <summary>Writes a band's own copy of the solution at every cut.</summary>
    [MethodImpl(Simd.Hot)]
    private void SolveCuts<V>(V* values)
        where V : unmanaged, ILanes<V, double>
    {
        int vectors = width / V.Count;
        V* side = (V*)sides.Pointer, pivot = (V*)cutPivots.Pointer;
        for (int cut = 1; cut < bands.Count; cut++)
        {
            V* above = (V*)exchange.Pointer + cut * Published * vectors, below = above - Published * vectors;
            V* spike = (V*)(spikes.Pointer + LastRow(cut - 1));
            for (int k = 0, at = cut * vectors; k < vectors; k++, at++)
            {
                V neighbours = above[Head * vectors + k] + below[Tail * vectors + k] + spike[k] * values[at - vectors];
                values[at] = (above[Load * vectors + k] - side[k] * neighbours) * pivot[at];
            }
        }
        for (int cut = bands.Count - 2; cut > 0; cut--)
        {
            V* spike = (V*)(spikes.Pointer + LastRow(cut));
            for (int k = 0, at = cut * vectors; k < vectors; k++, at++)
                values[at] -= side[k] * spike[k] * pivot[at] * values[at + vectors];
        }
    }
}
