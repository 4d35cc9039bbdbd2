using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>The two fields that advance in time.</summary>
internal readonly record struct GridState(Plane AveragedVorticity, Plane Temperature);

/// <summary>Target = Source + Factor × the rate of change.</summary>
internal readonly record struct GridUpdate(GridState Target, GridState Source, double Factor);

/// <summary>The nodes whose temperature is unknown: a range of columns in a range of rows, ends included.</summary>
internal readonly record struct FreeNodes(int Left, int Right, int Bottom, int Top);

/// <summary>
/// The right-hand sides of Wang, Liu and Johnston's scheme, compact for the vorticity and with long stencils for the temperature,
/// fused with the Runge-Kutta updates that use them.
/// </summary>
internal sealed unsafe class TransportSweep
{
    /// <summary>Each band keeps uω, vω and u·∇ω for three rows.</summary>
    private const int Products = 3, Kept = 3;

    private readonly Lattice lattice;
    private readonly Bands bands;
    private readonly FlowRecovery flow;
    private readonly FreeNodes free;
    private readonly double viscosity, liftX, liftY;
    private readonly Buffer<double> rings, freeColumns, innerColumns, zeros;

    /// <param name="lift">The buoyant force per unit of temperature.</param>
    public TransportSweep(
        Lattice lattice, Bands bands, FlowRecovery flow, FreeNodes free, double viscosity, (double X, double Y) lift, Arena arena)
    {
        (this.lattice, this.bands, this.flow, this.free, this.viscosity) = (lattice, bands, flow, free, viscosity);
        (liftX, liftY) = lift;
        rings = arena.Allocate<double>((bands.Count * (Kept * Products + 1) + 1) * lattice.Stride);
        freeColumns = arena.Allocate<double>(lattice.Width);
        innerColumns = arena.Allocate<double>(lattice.Width);
        zeros = arena.Allocate<double>(lattice.Width);
        freeColumns.Span[free.Left..(free.Right + 1)].Fill(1);
        innerColumns.Span[1..lattice.Nx].Fill(1);
    }

    /// <summary>Added to the rate of the averaged vorticity.</summary>
    public Plane? Torque { get; set; }

    public Plane? Heating { get; set; }

    /// <summary>The flow and the temperature's ghosts must be up to date. A second update with a factor of zero is skipped.</summary>
    public void Run<V>(int band, Plane temperature, in GridUpdate first, in GridUpdate second)
        where V : unmanaged, ILanes<V, double>
    {
        (int start, int end) = bands.Rows(band);
        int firstInner = Math.Max(start, 1);
        double* rate = Ring(band, 0) + Kept * Products * lattice.Stride - Lattice.Margin;
        Multiply<V>(firstInner - 1, Ring(band, firstInner - 1));
        Multiply<V>(firstInner, Ring(band, firstInner));
        for (int j = start; j < end; j++)
        {
            bool inner = j > 0 && j < lattice.Ny;
            if (inner)
                Multiply<V>(j + 1, Ring(band, j + 1));
            HeatRate<V>(j, temperature.Start(j), rate);
            Apply<V>(rate, first.Target.Temperature.Start(j), first.Source.Temperature.Start(j), first.Factor);
            Apply<V>(rate, second.Target.Temperature.Start(j), second.Source.Temperature.Start(j), second.Factor);
            if (!inner)
                continue;
            VorticityRate<V>(j, temperature.Start(j), Ring(band, j - 1), Ring(band, j), Ring(band, j + 1), rate);
            Apply<V>(rate, first.Target.AveragedVorticity.Start(j), first.Source.AveragedVorticity.Start(j), first.Factor);
            Apply<V>(rate, second.Target.AveragedVorticity.Start(j), second.Source.AveragedVorticity.Start(j), second.Factor);
        }
    }

    [MethodImpl(Simd.Inline)]
    private double* Ring(int band, int row) =>
        rings.Pointer + (band * (Kept * Products + 1) + row % Kept * Products) * lattice.Stride + Lattice.Margin;

    [MethodImpl(Simd.Inline)]
    private void Apply<V>(double* rate, double* target, double* source, double factor)
        where V : unmanaged, ILanes<V, double>
    {
        V scale = V.All(factor);
        for (int i = 0, last = factor == 0 ? -1 : lattice.Nx; i <= last; i += V.Count)
            *(V*)(target + i) = V.Fma(scale, *(V*)(rate + i), *(V*)(source + i));
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply<V>(int j, double* products)
        where V : unmanaged, ILanes<V, double>
    {
        nint s = lattice.Stride;
        double* us = flow.U.Start(j), vs = flow.V.Start(j), w = flow.Vorticity.Start(j);
        V halfX = V.All(0.5 / lattice.Hx), halfY = V.All(0.5 / lattice.Hy);
        for (nint i = 0, last = lattice.Nx; i <= last; i += V.Count, w += V.Count)
        {
            V u = *(V*)(us + i), v = *(V*)(vs + i);
            *(V*)(products + i) = u * *(V*)w;
            *(V*)(products + s + i) = v * *(V*)w;
            *(V*)(products + 2 * s + i) = V.Fma(u * halfX, *(V*)(w + 1) - *(V*)(w - 1), v * halfY * (*(V*)(w + s) - *(V*)(w - s)));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void HeatRate<V>(int j, double* t, double* rate)
        where V : unmanaged, ILanes<V, double>
    {
        (nint s, double hx, double hy) = (lattice.Stride, lattice.Hx, lattice.Hy);
        double* u = flow.U.Start(j), v = flow.V.Start(j), source = Heating is { } heating ? heating.Start(j) : zeros.Pointer;
        double* mask = j >= free.Bottom && j <= free.Top ? freeColumns.Pointer : zeros.Pointer;
        V eight = V.All(8), sixteen = V.All(16), thirty = V.All(30);
        V slopeX = V.All(-1 / (12 * hx)), slopeY = V.All(-1 / (12 * hy)), bendX = V.All(1 / (12 * hx * hx)), bendY = V.All(1 / (12 * hy * hy));
        for (nint i = 0, last = lattice.Nx; i <= last; i += V.Count, t += V.Count)
        {
            V centre = thirty * *(V*)t, east = *(V*)(t + 1), west = *(V*)(t - 1), farEast = *(V*)(t + 2), farWest = *(V*)(t - 2);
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
        (nint s, double hx, double hy) = (lattice.Stride, lattice.Hx, lattice.Hy);
        double* w = flow.Vorticity.Start(j), source = Torque is { } torque ? torque.Start(j) : zeros.Pointer, mask = innerColumns.Pointer;
        double xx = viscosity / (hx * hx), yy = viscosity / (hy * hy), mixed = (xx + yy) / 12;
        V wCorner = V.All(mixed), wX = V.All(xx - 2 * mixed), wY = V.All(yy - 2 * mixed), wCentre = V.All(-20 * mixed);
        V four = V.All(4), twelve = V.All(12), twelfth = V.All(1.0 / 12), fluxX = V.All(-1 / (12 * hx)), fluxY = V.All(-1 / (12 * hy));
        V turnX = V.All(liftY / (24 * hx)), turnY = V.All(-liftX / (24 * hy));
        bool tilted = liftX != 0, upright = liftY != 0;
        for (nint i = 0, last = lattice.Nx; i < last; i += V.Count, t += V.Count, w += V.Count)
        {
            V sum = V.Fma(wCentre, *(V*)w, *(V*)(source + i));
            sum = V.Fma(wX, *(V*)(w + 1) + *(V*)(w - 1), V.Fma(wY, *(V*)(w + s) + *(V*)(w - s), sum));
            sum = V.Fma(wCorner, *(V*)(w + s + 1) + *(V*)(w + s - 1) + (*(V*)(w - s + 1) + *(V*)(w - s - 1)), sum);

            double* a = above + i, h = here + i, b = below + i;
            V across = V.Fma(four, *(V*)(h + 1) - *(V*)(h - 1), *(V*)(a + 1) - *(V*)(a - 1) + (*(V*)(b + 1) - *(V*)(b - 1)));
            V along = V.Fma(four, *(V*)(a + s) - *(V*)(b + s), *(V*)(a + s + 1) - *(V*)(b + s + 1) + (*(V*)(a + s - 1) - *(V*)(b + s - 1)));
            V bend = *(V*)(h + 2 * s + 1) + *(V*)(h + 2 * s - 1) + (*(V*)(a + 2 * s) + *(V*)(b + 2 * s)) - four * *(V*)(h + 2 * s);
            sum += V.Fma(fluxX, across, V.Fma(fluxY, along, twelfth * bend));

            V rising = *(V*)(t + s + 1) - *(V*)(t - s - 1), falling = *(V*)(t - s + 1) - *(V*)(t + s - 1);
            if (upright)
                sum = V.Fma(turnX, V.Fma(twelve, *(V*)(t + 1) - *(V*)(t - 1), rising + falling + (*(V*)(t - 2) - *(V*)(t + 2))), sum);
            if (tilted)
                sum = V.Fma(turnY, V.Fma(twelve, *(V*)(t + s) - *(V*)(t - s), rising - falling + (*(V*)(t - 2 * s) - *(V*)(t + 2 * s))), sum);
            *(V*)(rate + i) = sum * *(V*)(mask + i);
        }
    }
}
