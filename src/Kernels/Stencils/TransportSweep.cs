using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>The two fields that advance in time.</summary>
internal readonly record struct GridState(Plane AveragedVorticity, Plane Temperature);

/// <summary>
/// Target = Start + Factor × the rate of change at Stage.
/// </summary>
internal readonly record struct GridUpdate(
    GridState Target, GridState Start, GridState Stage, double Factor, Blend? Blend = null);

/// <summary>
/// Adds to an update so much of the differences of its Stage and two more states from its Start. A Runge-Kutta method
/// finds its earlier rates in those, which saves the traffic of a running sum.
/// </summary>
internal readonly record struct Blend(
    double OfStage, GridState Second, double OfSecond, GridState Third, double OfThird);

/// <summary>The nodes whose temperature is unknown: a range of columns in a range of rows, ends included.</summary>
internal readonly record struct FreeNodes(int Left, int Right, int Bottom, int Top);

/// <summary>
/// The right-hand sides of Wang, Liu and Johnston's scheme, compact for the vorticity and with long stencils for the
/// temperature, fused with the Runge-Kutta update that uses them.
/// </summary>
internal sealed unsafe class TransportSweep
{
    /// <summary>Each band keeps uω, vω, u·∇ω, u and v for three rows.</summary>
    private const int Products = 5, Kept = 3;

    private const double Twelfth = 1.0 / 12;

    private readonly Lattice lattice;
    private readonly Bands bands;
    private readonly FlowRecovery flow;
    private readonly FreeNodes free;
    private readonly double viscosity, liftX, liftY, perX, perY;
    private readonly Buffer<double> freeColumns, innerColumns, zeros;
    private readonly Buffer<double>[] rings;

    /// <param name="lift">The buoyant force per unit of temperature.</param>
    public TransportSweep(
        Lattice lattice, Bands bands, FlowRecovery flow, FreeNodes free, double viscosity, (double X, double Y) lift,
        Arena arena)
    {
        this.lattice = lattice;
        this.bands = bands;
        this.flow = flow;
        this.free = free;
        this.viscosity = viscosity;
        liftX = lift.X;
        liftY = lift.Y;
        perX = 1 / lattice.Hx;
        perY = 1 / lattice.Hy;
        rings = arena.PerWorker(bands.Count, (Kept * Products + 5) * lattice.Stride);
        freeColumns = arena.Allocate<double>(lattice.Width);
        innerColumns = arena.Allocate<double>(lattice.Width);
        zeros = arena.Allocate<double>(lattice.Width);
        freeColumns.Span[free.Left..(free.Right + 1)].Fill(1);
        innerColumns.Span[1..lattice.Nx].Fill(1);
    }

    /// <summary>Added to the rate of the averaged vorticity.</summary>
    public Plane? Torque { get; set; }

    public Plane? Heating { get; set; }

    /// <summary>
    /// The flow and the ghosts must be those of the update's stage. The new vorticity goes to the flow's transform
    /// while it is in cache.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Run<V>(int band, in GridUpdate update)
        where V : unmanaged, ILanes<V, double>
    {
        (int start, int end) = bands.Rows(band);
        (int waiting, int innerEnd) = bands.InnerRows(band);
        (GridState target, GridState origin, GridState stage, double factor, Blend? blended) = update;
        Blend blend = blended.GetValueOrDefault();
        double* rate = Ring(band, 0) + Kept * Products * lattice.Stride;
        Multiply<V>(waiting - 1, Ring(band, waiting - 1));
        Multiply<V>(waiting, Ring(band, waiting));
        for (int j = start; j < end; j++)
        {
            bool inner = j > 0 && j < lattice.Ny;
            double* here = Ring(band, j), t = stage.Temperature.Start(j);
            if (inner)
                Multiply<V>(j + 1, Ring(band, j + 1));
            HeatRate<V>(j, t, here + 3 * lattice.Stride, rate);
            Apply<V>(
                rate, factor, target.Temperature.Start(j), origin.Temperature.Start(j), blended is null ? null : t,
                blend.Second.Temperature.Start(j), blend.Third.Temperature.Start(j), blend);
            if (!inner)
                continue;
            VorticityRate<V>(j, t, Ring(band, j - 1), here, Ring(band, j + 1), rate);
            Apply<V>(
                rate, factor, target.AveragedVorticity.Start(j), origin.AveragedVorticity.Start(j),
                blended is null ? null : stage.AveragedVorticity.Start(j), blend.Second.AveragedVorticity.Start(j),
                blend.Third.AveragedVorticity.Start(j), blend);
            if (j + 1 - waiting == SineTransform.Batch || j + 1 == innerEnd)
            {
                flow.Transform<V>(band, target.AveragedVorticity, waiting, j + 1);
                waiting = j + 1;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private double* Ring(int band, int row) =>
        rings[band].Pointer + row % Kept * Products * lattice.Stride + Lattice.Margin;

    /// <param name="stage">Null without a blend.</param>
    [MethodImpl(Simd.Inline)]
    private void Apply<V>(
        double* rate, double factor, double* target, double* start, double* stage, double* second, double* third,
        in Blend blend)
        where V : unmanaged, ILanes<V, double>
    {
        V scale = V.All(factor);
        nint last = lattice.Nx;
        if (stage is null)
        {
            for (nint i = 0; i <= last; i += V.Count)
                *(V*)(target + i) = V.Fma(scale, *(V*)(rate + i), *(V*)(start + i));
            return;
        }
        V ofStage = V.All(blend.OfStage), ofSecond = V.All(blend.OfSecond), ofThird = V.All(blend.OfThird);
        for (nint i = 0; i <= last; i += V.Count)
        {
            V origin = *(V*)(start + i), change = V.Fma(ofStage, *(V*)(stage + i) - origin, scale * *(V*)(rate + i));
            change = V.Fma(ofSecond, *(V*)(second + i) - origin, change);
            *(V*)(target + i) = origin + V.Fma(ofThird, *(V*)(third + i) - origin, change);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply<V>(int j, double* products)
        where V : unmanaged, ILanes<V, double>
    {
        nint s = lattice.Stride;
        double* us = products + 3 * s, vs = us + s, w = flow.Vorticity.Start(j);
        flow.Velocity<V>(j, us, vs);
        V halfX = V.All(0.5 * perX), halfY = V.All(0.5 * perY);
        for (nint i = 0, last = lattice.Nx; i <= last; i += V.Count, w += V.Count)
        {
            V u = *(V*)(us + i), v = *(V*)(vs + i);
            *(V*)(products + i) = u * *(V*)w;
            *(V*)(products + s + i) = v * *(V*)w;
            *(V*)(products + 2 * s + i) =
                V.Fma(u * halfX, *(V*)(w + 1) - *(V*)(w - 1), v * halfY * (*(V*)(w + s) - *(V*)(w - s)));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void HeatRate<V>(int j, double* t, double* u, double* rate)
        where V : unmanaged, ILanes<V, double>
    {
        nint s = lattice.Stride;
        double* v = u + s, source = Heating is { } heating ? heating.Start(j) : zeros.Pointer;
        double* mask = j >= free.Bottom && j <= free.Top ? freeColumns.Pointer : zeros.Pointer;
        V eight = V.All(8), sixteen = V.All(16), thirty = V.All(30);
        V slopeX = V.All(-Twelfth * perX), slopeY = V.All(-Twelfth * perY);
        V bendX = V.All(Twelfth * perX * perX), bendY = V.All(Twelfth * perY * perY);
        for (nint i = 0, last = lattice.Nx; i <= last; i += V.Count, t += V.Count)
        {
            V centre = thirty * *(V*)t, east = *(V*)(t + 1), west = *(V*)(t - 1), farEast = *(V*)(t + 2);
            V farWest = *(V*)(t - 2);
            V north = *(V*)(t + s), south = *(V*)(t - s), farNorth = *(V*)(t + 2 * s), farSouth = *(V*)(t - 2 * s);
            V sum = V.Fma(bendX, sixteen * (east + west) - (farEast + farWest + centre), *(V*)(source + i));
            sum = V.Fma(bendY, sixteen * (north + south) - (farNorth + farSouth + centre), sum);
            sum = V.Fma(slopeX * *(V*)(u + i), V.Fma(eight, east - west, farWest - farEast), sum);
            sum = V.Fma(slopeY * *(V*)(v + i), V.Fma(eight, north - south, farSouth - farNorth), sum);
            *(V*)(rate + i) = sum * *(V*)(mask + i);
        }
    }

    /// <summary>
    /// A load that is shifted along the row straddles two cache lines. So each column first sums what it gives to
    /// itself and to its two neighbours, in the rows after the rate's, and only those sums are shifted.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void VorticityRate<V>(int j, double* t, double* below, double* here, double* above, double* rate)
        where V : unmanaged, ILanes<V, double>
    {
        nint s = lattice.Stride, last = lattice.Nx;
        double* w = flow.Vorticity.Start(j), source = Torque is { } torque ? torque.Start(j) : zeros.Pointer;
        double* toWest = rate + s, toEast = toWest + s, mask = innerColumns.Pointer;
        double xx = viscosity * perX * perX, yy = viscosity * perY * perY, mixed = (xx + yy) * Twelfth;
        V wCorner = V.All(mixed), wX = V.All(xx - 2 * mixed), wY = V.All(yy - 2 * mixed), wCentre = V.All(-20 * mixed);
        V four = V.All(4), twelve = V.All(12), twelfth = V.All(Twelfth);
        V fluxX = V.All(-Twelfth * perX), fluxY = V.All(-Twelfth * perY);
        V turnX = V.All(liftY * perX * (Twelfth / 2)), turnY = V.All(-liftX * perY * (Twelfth / 2));
        bool tilted = liftX != 0;
        for (nint i = 0, north = s, south = -s, twice = 2 * s; i <= last;
            i += V.Count, north += V.Count, south += V.Count, twice += V.Count)
        {
            V centre = *(V*)(w + i), upright = *(V*)(w + north) + *(V*)(w + south);
            V along = fluxY * (*(V*)(above + north) - *(V*)(below + north)), carried = *(V*)(here + twice);
            V over = *(V*)(t + north), under = *(V*)(t + south);
            V own = V.Fma(wCentre, centre, V.Fma(wY, upright, V.Fma(four, along, *(V*)(source + i))));
            own = V.Fma(twelfth, *(V*)(above + twice) + *(V*)(below + twice) - four * carried, own);
            V even = V.Fma(wX, centre, V.Fma(wCorner, upright, V.Fma(twelfth, carried, along)));
            V across = V.Fma(four, *(V*)(here + i), *(V*)(above + i) + *(V*)(below + i));
            V odd = V.Fma(fluxX, across, turnX * V.Fma(twelve, *(V*)(t + i), over + under));
            if (tilted)
            {
                even = V.Fma(turnY, over - under, even);
                own = V.Fma(turnY, V.Fma(twelve, over - under, *(V*)(t + south - s) - *(V*)(t + twice)), own);
            }
            *(V*)(rate + i) = own;
            *(V*)(rate + north) = even + odd;
            *(V*)(rate + twice) = even - odd;
        }
        for (nint i = 0; i < last; i += V.Count)
        {
            V sum = *(V*)(rate + i) + (*(V*)(toWest + i + 1) + *(V*)(toEast + i - 1));
            *(V*)(rate + i) = V.Fma(turnX, *(V*)(t + i - 2) - *(V*)(t + i + 2), sum) * *(V*)(mask + i);
        }
        if (last % V.Count == 0)
            *(V*)(rate + last) = default;
    }
}
