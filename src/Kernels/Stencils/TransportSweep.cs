using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>The two fields that advance in time.</summary>
internal readonly record struct GridState(Plane AveragedVorticity, Plane Temperature);

/// <summary>
/// Target = Start + Factor × the rate of change at Stage. The closing stage of classical Runge-Kutta finds the earlier
/// rates in their stages' states, which saves the traffic of a running sum: Target holds the second state, Third the
/// third, and Stage is the fourth.
/// </summary>
internal readonly record struct GridUpdate(
    GridState Target, GridState Start, GridState Stage, double Factor, GridState? Third = null);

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
        rings = arena.PerWorker(bands.Count, (Kept * Products + 2) * lattice.Stride);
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
        (GridState target, GridState origin, GridState stage, double factor, GridState? closing) = update;
        GridState third = closing.GetValueOrDefault();
        double* rate = Ring(band, 0) + Kept * Products * lattice.Stride - Lattice.Margin;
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
                j, rate, factor, target.Temperature, origin.Temperature, third.Temperature, closing is null ? null : t);
            if (!inner)
                continue;
            VorticityRate<V>(j, t, Ring(band, j - 1), here, Ring(band, j + 1), rate);
            double* fourth = closing is null ? null : stage.AveragedVorticity.Start(j);
            Apply<V>(
                j, rate, factor, target.AveragedVorticity, origin.AveragedVorticity, third.AveragedVorticity, fourth);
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

    [MethodImpl(Simd.Inline)]
    private void Apply<V>(
        int j, double* rates, double factor, in Plane targets, in Plane starts, in Plane thirds, double* fourths)
        where V : unmanaged, ILanes<V, double>
    {
        V* rate = (V*)rates, target = (V*)targets.Start(j), start = (V*)starts.Start(j), third = (V*)thirds.Start(j);
        V* fourth = (V*)fourths;
        V scale = V.All(factor), oneThird = V.All(1.0 / 3);
        int last = lattice.Nx / V.Count;
        if (fourth is null)
        {
            for (int i = 0; i <= last; i++)
                target[i] = V.Fma(scale, rate[i], start[i]);
            return;
        }
        for (int i = 0; i <= last; i++)
        {
            V origin = start[i], middle = third[i] - origin;
            target[i] = origin + V.Fma(
                scale, rate[i], oneThird * (target[i] - origin + (middle + middle) + (fourth[i] - origin)));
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

    [MethodImpl(Simd.Hot)]
    private void VorticityRate<V>(int j, double* t, double* below, double* here, double* above, double* rate)
        where V : unmanaged, ILanes<V, double>
    {
        nint s = lattice.Stride;
        double* w = flow.Vorticity.Start(j), source = Torque is { } torque ? torque.Start(j) : zeros.Pointer;
        double* mask = innerColumns.Pointer;
        double xx = viscosity * perX * perX, yy = viscosity * perY * perY, mixed = (xx + yy) * Twelfth;
        V wCorner = V.All(mixed), wX = V.All(xx - 2 * mixed), wY = V.All(yy - 2 * mixed), wCentre = V.All(-20 * mixed);
        V four = V.All(4), twelve = V.All(12), twelfth = V.All(Twelfth);
        V fluxX = V.All(-Twelfth * perX), fluxY = V.All(-Twelfth * perY);
        V turnX = V.All(liftY * perX * (Twelfth / 2)), turnY = V.All(-liftX * perY * (Twelfth / 2));
        bool tilted = liftX != 0, upright = liftY != 0;
        for (nint i = 0, last = lattice.Nx; i < last; i += V.Count, t += V.Count, w += V.Count)
        {
            V sum = V.Fma(wCentre, *(V*)w, *(V*)(source + i));
            sum = V.Fma(wX, *(V*)(w + 1) + *(V*)(w - 1), V.Fma(wY, *(V*)(w + s) + *(V*)(w - s), sum));
            sum = V.Fma(wCorner, *(V*)(w + s + 1) + *(V*)(w + s - 1) + (*(V*)(w - s + 1) + *(V*)(w - s - 1)), sum);

            double* a = above + i, h = here + i, b = below + i;
            V across =
                V.Fma(four, *(V*)(h + 1) - *(V*)(h - 1), *(V*)(a + 1) - *(V*)(a - 1) + (*(V*)(b + 1) - *(V*)(b - 1)));
            V along = V.Fma(
                four, *(V*)(a + s) - *(V*)(b + s),
                *(V*)(a + s + 1) - *(V*)(b + s + 1) + (*(V*)(a + s - 1) - *(V*)(b + s - 1)));
            V bend = *(V*)(h + 2 * s + 1) + *(V*)(h + 2 * s - 1) + (*(V*)(a + 2 * s) + *(V*)(b + 2 * s))
                - four * *(V*)(h + 2 * s);
            sum += V.Fma(fluxX, across, V.Fma(fluxY, along, twelfth * bend));

            V rising = *(V*)(t + s + 1) - *(V*)(t - s - 1), falling = *(V*)(t - s + 1) - *(V*)(t + s - 1);
            V longX = *(V*)(t - 2) - *(V*)(t + 2), longY = *(V*)(t - 2 * s) - *(V*)(t + 2 * s);
            if (upright)
                sum = V.Fma(turnX, V.Fma(twelve, *(V*)(t + 1) - *(V*)(t - 1), rising + falling + longX), sum);
            if (tilted)
                sum = V.Fma(turnY, V.Fma(twelve, *(V*)(t + s) - *(V*)(t - s), rising - falling + longY), sum);
            *(V*)(rate + i) = sum * *(V*)(mask + i);
        }
    }
}
