using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// The weights of ψ at the four nodes nearest a no-slip wall, in h² ω on the wall and in the ghost value of ψ.
/// </summary>
internal sealed record WallFormula(double[] Vorticity, double[] Ghost)
{
    public static WallFormula Briley { get; } = new([6, -1.5, 2.0 / 9, 0], [6, -2, 1.0 / 3, 0]);

    public static WallFormula FourPoint { get; } = new([8, -3, 8.0 / 9, -0.125], [10, -5, 5.0 / 3, -0.25]);
}

/// <summary>
/// Finds ψ, ω and the velocity (−∂ψ/∂y, ∂ψ/∂x) in a no-slip box from the averaged vorticity ω̄ = (1 + hx²/12 Dx² +
/// hy²/12 Dy²) ω. Every band must finish each of the three phases before any starts the next. The wall vorticity enters
/// the second solve in transformed form, so the two solves share one forward transform. Rows go in batches, each
/// through all that it can while it is in cache.
/// </summary>
internal sealed unsafe class FlowRecovery
{
    private const double Twelfth = 1.0 / 12;

    private readonly Lattice lattice;
    private readonly Bands bands;
    private readonly SineTransform transform;
    private readonly ModeSweeps poisson, averaging;
    private readonly Buffer<double> modes, streamModes, sideVorticity, inner, weights;
    private readonly (double X, double Y) slopes;

    public FlowRecovery(Lattice lattice, Bands bands, WallFormula formula, Arena arena)
    {
        this.lattice = lattice;
        this.bands = bands;
        (int nx, int ny, double hx, double hy) = lattice;
        slopes = (1 / (12 * hx), 1 / (12 * hy));
        transform = new(nx, bands.Count, arena);
        double[] bend = [.. Enumerable.Range(0, transform.Width)
            .Select(place => -4 * Math.Pow(double.SinPi(transform.Mode(place) / (2.0 * nx)) / hx, 2))];
        double[] side = Array.ConvertAll(bend, xx => (1 + (hx * hx + hy * hy) / 12 * xx) / (hy * hy));
        poisson = new(side, [.. bend.Zip(side, (xx, a) => xx - 2 * a)], bands, arena);
        averaging = new(
            Array.ConvertAll(bend, _ => Twelfth), Array.ConvertAll(bend, xx => (10 + hx * hx * xx) / 12), bands,
            arena);
        modes = arena.Allocate<double>((long)(ny + 1) * transform.Width);
        streamModes = arena.Allocate<double>(modes.Length);
        sideVorticity = arena.Allocate<double>(2 * (ny + 1));
        inner = arena.Allocate<double>(lattice.Width);
        inner.Span[1..nx].Fill(1);
        weights = arena.Copy<double>(
            [
                .. formula.Vorticity.Select(c => c / (hx * hx)), .. formula.Vorticity.Select(c => c / (hy * hy)),
                .. formula.Ghost,
            ]);
        Stream = new(lattice, arena);
        Vorticity = new(lattice, arena);
        U = new(lattice, arena);
        V = new(lattice, arena);
    }

    public Plane Stream { get; }

    public Plane Vorticity { get; }

    /// <summary>As of the last <see cref="Finish"/> that stored the velocity.</summary>
    public Plane U { get; }

    public Plane V { get; }

    private double* SideWeights => weights.Pointer;

    private double* EndWeights => weights.Pointer + 4;

    private double* GhostWeights => weights.Pointer + 8;

    /// <summary>Takes in a band's inner rows, one range after another upwards.</summary>
    public void Transform<L>(int band, Plane averaged, int start, int end)
        where L : unmanaged, ILanes<L, double>
    {
        for (int from = start, to; from < end; from = to)
        {
            to = Math.Min(from + SineTransform.Batch, end);
            transform.Forward<L>(band, averaged, modes, from, to);
            poisson.Eliminate<L>(band, modes, streamModes, from, to);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void FindStream<L>(int band)
        where L : unmanaged, ILanes<L, double>
    {
        (int start, int end) = bands.InnerRows(band);
        int nx = lattice.Nx, width = transform.Width;
        for (int to = end, from; to > start; to = from)
        {
            from = Math.Max(to - SineTransform.Batch, start);
            poisson.Substitute<L>(band, streamModes, from, to);
            transform.Inverse<L>(band, streamModes, Stream, from, to);
            for (int j = from; j < to; j++)
            {
                double* left = Stream.Start(j), right = left + nx;
                left[-1] = Inward(GhostWeights, left, 1);
                right[1] = Inward(GhostWeights, right, -1);
                sideVorticity.Pointer[2 * j] = Inward(SideWeights, left, 1);
                sideVorticity.Pointer[2 * j + 1] = Inward(SideWeights, right, -1);
            }
        }
        if (band == 0)
            CloseEnd<L>(0, 1);
        if (band == bands.Count - 1)
            CloseEnd<L>(lattice.Ny, -1);
        for (int from = start, to; from < end; from = to)
        {
            to = Math.Min(from + SineTransform.Batch, end);
            for (int j = from; j < to; j++)
            {
                double* sides = sideVorticity.Pointer + 2 * j;
                transform.AddEnds<L>(modes.Pointer + (nint)j * width, sides[0] * -Twelfth, sides[1] * -Twelfth);
            }
            averaging.Eliminate<L>(band, modes, modes, from, to);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Finish<L>(int band, bool storeVelocity)
        where L : unmanaged, ILanes<L, double>
    {
        (int start, int end) = bands.InnerRows(band);
        for (int to = end, from; to > start; to = from)
        {
            from = Math.Max(to - SineTransform.Batch, start);
            averaging.Substitute<L>(band, modes, from, to);
            transform.Inverse<L>(band, modes, Vorticity, from, to);
            for (int j = from; j < to; j++)
            {
                Vorticity.Start(j)[0] = sideVorticity.Pointer[2 * j];
                Vorticity.Start(j)[lattice.Nx] = sideVorticity.Pointer[2 * j + 1];
                if (storeVelocity)
                    Velocity<L>(j, U.Start(j), V.Start(j));
            }
        }
    }

    /// <summary>Writes a row's velocity, which is exactly zero on the walls.</summary>
    [MethodImpl(Simd.Hot)]
    public void Velocity<L>(int j, double* u, double* v)
        where L : unmanaged, ILanes<L, double>
    {
        nint s = lattice.Stride;
        double inside = j > 0 && j < lattice.Ny ? 1 : 0;
        L eight = L.All(8), alongX = L.All(inside * slopes.X), alongY = L.All(-inside * slopes.Y);
        double* p = Stream.Start(j), mask = inner.Pointer;
        for (nint i = 0, last = lattice.Nx; i <= last; i += L.Count, p += L.Count)
        {
            *(L*)(u + i) = *(L*)(mask + i) * alongY * L.Fma(
                eight, *(L*)(p + s) - *(L*)(p - s), *(L*)(p - 2 * s) - *(L*)(p + 2 * s));
            *(L*)(v + i) =
                *(L*)(mask + i) * alongX * L.Fma(eight, *(L*)(p + 1) - *(L*)(p - 1), *(L*)(p - 2) - *(L*)(p + 2));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Inward(double* weights, double* wall, nint step) =>
        weights[0] * wall[step] + weights[1] * wall[2 * step] + weights[2] * wall[3 * step]
            + weights[3] * wall[4 * step];

    [MethodImpl(Simd.Inline)]
    private static L Inward<L>(double* weights, double* wall, nint step)
        where L : unmanaged, ILanes<L, double> =>
        L.Fma(L.All(weights[0]), *(L*)(wall + step), L.All(weights[1]) * *(L*)(wall + 2 * step))
        + L.Fma(L.All(weights[2]), *(L*)(wall + 3 * step), L.All(weights[3]) * *(L*)(wall + 4 * step));

    /// <summary>
    /// Sets the vorticity and ghosts of the bottom or top wall, and moves that vorticity to the second solve's load.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void CloseEnd<L>(int wall, int inward)
        where L : unmanaged, ILanes<L, double>
    {
        nint step = inward * lattice.Stride, width = transform.Width;
        double* stream = Stream.Start(wall), vorticity = Vorticity.Start(wall);
        double* load = modes.Pointer + (wall + inward) * width;
        for (int i = 0; i < lattice.Nx; i += L.Count)
        {
            *(L*)(vorticity + i) = Inward<L>(EndWeights, stream + i, step);
            *(L*)(stream - step + i) = Inward<L>(GhostWeights, stream + i, step);
        }
        for (int i = 0; i < width; i += L.Count)
        {
            *(L*)(load + i) -=
                L.All(Twelfth) * Inward<L>(EndWeights, streamModes.Pointer + wall * width + i, inward * width);
        }
    }
}
