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

    /// <summary>The two buffers may be the same.</summary>
    [MethodImpl(Simd.Hot)]
    public void Eliminate<V>(int band, Buffer<double> loads, Buffer<double> solution)
        where V : unmanaged, ILanes<V, double>
    {
        int cut = bands.Cut(band), end = bands.Cut(band + 1), vectors = width / V.Count;
        V* load = (V*)loads.Pointer + (nint)cut * vectors, row = (V*)solution.Pointer + (nint)cut * vectors;
        V* side = (V*)sides.Pointer;
        V* own = (V*)exchange.Pointer + band * Published * vectors, head = own + Head * vectors;
        for (int k = 0; k < vectors; k++)
        {
            own[Load * vectors + k] = load[k];
            head[k] = row[k] = default;
        }
        for (int j = 1; j < end - cut; j++)
        {
            load += vectors;
            row += vectors;
            V* pivot = (V*)(pivots.Pointer + Table(j)), spike = (V*)(spikes.Pointer + Table(j - 1));
            for (int k = 0; k < vectors; k++)
                row[k] = (load[k] - side[k] * row[k - vectors]) * pivot[k];
            for (int k = 0; k < vectors && band > 0 && j <= depth; k++)
                head[k] = V.Fma(spike[k], row[k], head[k]);
        }
        for (int k = 0; k < vectors; k++)
            own[Tail * vectors + k] = row[k];
    }

    /// <summary>Follows every band's <see cref="Eliminate"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Substitute<V>(int band, Buffer<double> solution)
        where V : unmanaged, ILanes<V, double>
    {
        int cut = bands.Cut(band), end = bands.Cut(band + 1), vectors = width / V.Count;
        V* low = SolveCuts<V>(band) + band * vectors, above = low + vectors, side = (V*)sides.Pointer;
        V* row = (V*)solution.Pointer + (nint)(end - 1) * vectors;
        for (int j = end - cut - 1; j > 0; j--, above = row, row -= vectors)
        {
            V* pivot = (V*)(pivots.Pointer + Table(j)), spike = (V*)(spikes.Pointer + Table(j));
            for (int k = 0; k < vectors && band > 0 && j < depth + 1; k++)
                row[k] = V.Fma(spike[k], low[k], row[k]);
            for (int k = 0; k < vectors; k++)
                row[k] -= side[k] * pivot[k] * above[k];
        }
        for (int k = 0; k < vectors; k++)
            row[k] = low[k];
    }

    [MethodImpl(Simd.Inline)]
    private int Table(int distance) => Math.Min(distance, depth) * width;

    private int LastRow(int band) => Table(bands.Cut(band + 1) - bands.Cut(band) - 1);

    /// <summary>Returns the band's own copy of the solution at every cut.</summary>
    [MethodImpl(Simd.Hot)]
    private V* SolveCuts<V>(int band)
        where V : unmanaged, ILanes<V, double>
    {
        int vectors = width / V.Count;
        V* values = (V*)cuts.Pointer + band * (bands.Count + 1) * vectors, side = (V*)sides.Pointer;
        V* pivot = (V*)cutPivots.Pointer;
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
        return values;
    }
}
