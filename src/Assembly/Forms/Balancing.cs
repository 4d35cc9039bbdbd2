using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// The terms that the balanced form adds to the plain one, since the velocity's divergence vanishes only against linear
/// functions. I₁ is the linear interpolant of a cell's corners.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Balancing<V, D>
    where V : unmanaged, ILanes<V>
    where D : struct, ICells
{
    /// <summary>Keeps 1/|e|² finite in either precision where there is no gravity, and so no height.</summary>
    private const double NoGravity = 1e-18;

    /// <summary>
    /// From cavities of 14² to 32² graded cells at Ra 1e6 to 1e8. With 12 fewer of them converge; with no limit, the
    /// errors of their heat flows are up to twice as large.
    /// </summary>
    private const double Tallness = 30;

    /// <summary>
    /// Adds ½(∇·a, T I₁S − S I₁T − I₁(TS)) to the convection of heat, which stays skew, and then conserves heat and
    /// ignores a shift of T. The middle term is a source, and the others belong to the corners.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void AddConvection(in CellBasis<V, D> basis, V* halfDivergence, V* field, V* sources, V* corners)
    {
        V t0 = field[0], t1 = field[1], t2 = field[2], t3 = D.Value == 3 ? field[3] : default;
        V m0 = default, m1 = default, m2 = default, m3 = default;
        V* values = basis.Values(field), map = basis.Map;
        byte* point = basis.Barycentric, weights = basis.Weights;
        nint step = basis.MapStep;
        for (nint q = 0, points = basis.Points; q < points; q++, point += (D.Value + 1) * V.Size, map += step)
        {
            V half = halfDivergence[q], value = values[q];
            sources[q] -= half * CellBasis<V, D>.Linear(point, t0, t1, t2, t3);
            V weight = half * V.At(weights, q) * CellMap<V, D>.Volume(map);
            m0 = V.Fma(weight * (value - t0), V.At(point, 0), m0);
            m1 = V.Fma(weight * (value - t1), V.At(point, 1), m1);
            m2 = V.Fma(weight * (value - t2), V.At(point, 2), m2);
            if (D.Value == 3)
                m3 = V.Fma(weight * (value - t3), V.At(point, 3), m3);
        }

        corners[0] += m0;
        (Vec<V, D>.Load(corners + 1) + new Vec<V, D>(m1, m2, m3)).Store(corners + 1);
    }

    /// <summary>
    /// The part of the hydrostatic pressure that a linear one cannot hold, per unit of buoyancy, at the quadrature
    /// points: h G − I₁(h G) + T″ (h³ − I₁h³)/6. Here h = e·x from the centroid, and T′ and T″ are the cell's mean
    /// derivatives by it. With G = T′ h/2, a linear or quadratic stratification rests exactly. It does so too with
    /// G = I₁(T/2 − T″ h²/4), and then buoyancy is the adjoint of convection in a linear one, so that no mode grows
    /// where cells are too large for the stratification. Only tall, thin cells lean to the first.
    /// </summary>
    /// <param name="up">The cell's e.</param>
    [MethodImpl(Simd.Hot)]
    public static void Hydrostatic(in CellBasis<V, D> basis, byte* means, V* up, V* temperature, V* target)
    {
        Derivatives(basis, means, up, temperature, out V slope, out V curvature);
        Heights(basis.Cell, up, out V h1, out V h2, out V h3);
        V h0 = V.Of(-1.0 / (D.Value + 1)) * (D.Value == 3 ? h1 + h2 + h3 : h1 + h2);
        h1 += h0;
        h2 += h0;
        h3 += h0;
        V share = AdjointShare(basis.Cell, up, h0 * h0 + h1 * h1 + h2 * h2 + (D.Value == 3 ? h3 * h3 : default));
        V half = V.Of(0.5) * share, rise = (V.Of(0.5) - half) * slope, bend = V.Of(-0.5) * half * curvature;
        V third = V.Of(1.0 / 6) * curvature, t0 = temperature[0];
        V g0 = h0 * V.Fma(bend, h0, rise), g1 = V.Fma(h1, V.Fma(bend, h1, rise), half * (temperature[1] - t0));
        V g2 = V.Fma(h2, V.Fma(bend, h2, rise), half * (temperature[2] - t0));
        V g3 = D.Value == 3 ? V.Fma(h3, V.Fma(bend, h3, rise), half * (temperature[3] - t0)) : default;
        V p0 = h0 * V.Fma(third * h0, h0, g0), p1 = h1 * V.Fma(third * h1, h1, g1);
        V p2 = h2 * V.Fma(third * h2, h2, g2), p3 = h3 * V.Fma(third * h3, h3, g3);
        byte* point = basis.Barycentric;
        for (V* end = target + basis.Points; target < end; target++, point += (D.Value + 1) * V.Size)
        {
            V h = CellBasis<V, D>.Linear(point, h0, h1, h2, h3), g = CellBasis<V, D>.Linear(point, g0, g1, g2, g3);
            *target = h * V.Fma(third * h, h, g) - CellBasis<V, D>.Linear(point, p0, p1, p2, p3);
        }
    }

    /// <summary>
    /// 1/(1 + Σh² Σ|∇λ|²/30). Viscosity damps those modes across a thin cell, and there the adjoint only adds error.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static V AdjointShare(V* cell, V* up, V squaredHeights)
    {
        Vec<V, D> e = Vec<V, D>.Load(up), a = Vec<V, D>.Load(cell), b = Vec<V, D>.Load(cell + D.Value);
        Vec<V, D> c = D.Value == 3 ? Vec<V, D>.Load(cell + 2 * D.Value) : default, first = a + b + c;
        V tall = V.Of(Tallness) * (e.Dot(e) + V.Of(NoGravity));
        return tall / V.Fma(squaredHeights, a.Dot(a) + b.Dot(b) + c.Dot(c) + first.Dot(first), tall);
    }

    [MethodImpl(Simd.Hot)]
    private static void Derivatives(
        in CellBasis<V, D> basis, byte* means, V* up, V* temperature, out V slope, out V curvature)
    {
        Vec<V, D> e = Vec<V, D>.Load(up);
        Vec<V, D> along = (V.Of(1) / (e.Dot(e) + V.Of(NoGravity))) * new CellMap<V, D>(basis.Cell).Reference(e);
        V xx = along.X * along.X, yy = along.Y * along.Y, zz = along.Z * along.Z;
        V twiceX = along.X + along.X, xy = twiceX * along.Y, xz = twiceX * along.Z, yz = (along.Y + along.Y) * along.Z;
        V first = default, second = default;
        nint nodes = basis.Nodes;
        for (nint node = 0; node < nodes; node++, means += V.Size)
        {
            V a = V.Fma(along.Y, V.At(means, nodes), along.X * V.At(means, 0));
            V b = V.Fma(xy, V.At(means, (D.Value + 1) * nodes), xx * V.At(means, D.Value * nodes));
            b = V.Fma(yy, V.At(means, (2 * D.Value + 1) * nodes), b);
            if (D.Value == 3)
            {
                a = V.Fma(along.Z, V.At(means, 2 * nodes), a);
                b += V.Fma(zz, V.At(means, 11 * nodes), V.Fma(yz, V.At(means, 8 * nodes), xz * V.At(means, 5 * nodes)));
            }

            first = V.Fma(a, temperature[node], first);
            second = V.Fma(b, temperature[node], second);
        }

        slope = first;
        curvature = second;
    }

    /// <summary>Those of the other corners above the first, from Σ hₖ ∇λₖ = e by Cramer's rule.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Heights(V* cell, V* up, out V h1, out V h2, out V h3)
    {
        Vec<V, D> e = Vec<V, D>.Load(up), a = Vec<V, D>.Load(cell), b = Vec<V, D>.Load(cell + D.Value);
        if (D.Value == 2)
        {
            V scale = V.Of(1) / (a.X * b.Y - a.Y * b.X);
            h1 = scale * (e.X * b.Y - e.Y * b.X);
            h2 = scale * (a.X * e.Y - a.Y * e.X);
            h3 = default;
            return;
        }

        Vec<V, D> c = Vec<V, D>.Load(cell + 2 * D.Value), ab = Cross(a, b), ec = Cross(e, c);
        V inverse = V.Of(1) / ab.Dot(c);
        h1 = default(V) - inverse * ec.Dot(b);
        h2 = inverse * ec.Dot(a);
        h3 = inverse * ab.Dot(e);
    }

    [MethodImpl(Simd.Inline)]
    private static Vec<V, D> Cross(Vec<V, D> a, Vec<V, D> b) =>
        new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);
}
