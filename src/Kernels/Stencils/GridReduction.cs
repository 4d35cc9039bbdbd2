using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>The integrals and extremes of a state.</summary>
/// <param name="Heat">The integral of T.</param>
/// <param name="FreeSquares">That of T², with the fixed nodes taken as zero.</param>
/// <param name="CourantRate">The greatest |u|/hx + |v|/hy.</param>
internal readonly record struct Totals(
    double Heat, double FreeSquares, double SpeedSquares, double Least, double Most, double CourantRate);

/// <summary>
/// Takes the <see cref="Totals"/> in one pass, band by band. A value that is not finite shows in them.
/// </summary>
internal sealed unsafe class GridReduction
{
    private readonly Lattice lattice;
    private readonly Bands bands;
    private readonly FreeNodes free;
    private readonly double[] rowWeights;
    private readonly Buffer<double> weights, freeWeights, nodes;
    private readonly Totals[] parts;

    public GridReduction(
        Lattice lattice, Bands bands, FreeNodes free, double[] columnWeights, double[] rowWeights, Arena arena)
    {
        this.lattice = lattice;
        this.bands = bands;
        this.free = free;
        this.rowWeights = rowWeights;
        weights = arena.Allocate<double>(lattice.Width);
        freeWeights = arena.Allocate<double>(lattice.Width);
        nodes = arena.Allocate<double>(lattice.Width);
        columnWeights.CopyTo(weights.Span);
        columnWeights.AsSpan(free.Left..(free.Right + 1)).CopyTo(freeWeights.Span[free.Left..]);
        nodes.Span[..(lattice.Nx + 1)].Fill(1);
        parts = new Totals[bands.Count];
    }

    public Totals Sum()
    {
        Totals sum = parts[0];
        foreach (Totals part in parts.AsSpan(1))
            sum = Join(sum, part);
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public void Run<V>(int band, Plane temperature, FlowRecovery flow)
        where V : unmanaged, ILanes<V, double>
    {
        (int start, int end) = bands.Rows(band);
        double first = *temperature.Start(start);
        V origin = V.All(first), perX = V.All(1 / lattice.Hx), perY = V.All(1 / lattice.Hy);
        V heat = default, squares = default, speeds = default, under = default, over = default, rates = default;
        double* weight = weights.Pointer, freeWeight = freeWeights.Pointer, node = nodes.Pointer;
        for (int j = start; j < end; j++)
        {
            double* ts = temperature.Start(j), us = flow.U.Start(j), vs = flow.V.Start(j);
            V row = V.All(rowWeights[j]), freeRow = j >= free.Bottom && j <= free.Top ? row : default;
            V rowUnder = default, rowOver = default, rowRates = default;
            for (int i = 0, last = lattice.Nx; i <= last; i += V.Count)
            {
                V t = *(V*)(ts + i), u = *(V*)(us + i), v = *(V*)(vs + i), area = row * *(V*)(weight + i);
                heat = V.Fma(area, t, heat);
                squares = V.Fma(freeRow * *(V*)(freeWeight + i), t * t, squares);
                speeds = V.Fma(area, V.Fma(u, u, v * v), speeds);
                rowUnder = Max(rowUnder, (origin - t) * *(V*)(node + i));
                rowOver = Max(rowOver, (t - origin) * *(V*)(node + i));
                rowRates = Max(rowRates, V.Fma(perX, V.Abs(u), perY * V.Abs(v)));
            }
            under = Max(under, rowUnder);
            over = Max(over, rowOver);
            rates = Max(rates, rowRates);
        }
        parts[band] = Gather([heat, squares, speeds, origin - under, origin + over, rates]);
    }

    [MethodImpl(Simd.Inline)]
    private static V Max<V>(V a, V b)
        where V : unmanaged, ILanes<V, double> => V.All(0.5) * (a + b + V.Abs(a - b));

    private static Totals Gather<V>(ReadOnlySpan<V> vectors)
        where V : unmanaged, ILanes<V, double>
    {
        ReadOnlySpan<double> lanes = System.Runtime.InteropServices.MemoryMarshal.Cast<V, double>(vectors);
        Totals sum = new(0, 0, 0, double.PositiveInfinity, double.NegativeInfinity, 0);
        for (int k = 0, n = V.Count; k < n; k++)
        {
            sum = Join(
                sum, new(
                    lanes[k], lanes[n + k], lanes[2 * n + k], lanes[3 * n + k], lanes[4 * n + k], lanes[5 * n + k]));
        }
        return sum;
    }

    private static Totals Join(Totals a, Totals b) => new(
        a.Heat + b.Heat,
        a.FreeSquares + b.FreeSquares,
        a.SpeedSquares + b.SpeedSquares,
        Math.Min(a.Least, b.Least),
        Math.Max(a.Most, b.Most),
        Math.Max(a.CourantRate, b.CourantRate));
}
