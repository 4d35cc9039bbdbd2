using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>The integrand source × φ + flux · ∇φ at each point of a cell.</summary>
internal interface IIntegrand<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    static abstract bool HasFlux { get; }

    /// <param name="offset">The point's place in a field: its number times D + 1.</param>
    V At(nint offset, out Vec<V, D> flux);
}

/// <summary>
/// From a cell's nodes to its quadrature points and back. A field at the points is, for each point, its value and then
/// its gradient.
/// </summary>
[SkipLocalsInit]
internal static unsafe class BasisKernels<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    [MethodImpl(Simd.Inline)]
    public static void Interpolate(Basis basis, V* geometry, V* nodal, V* points, bool gradients)
    {
        switch (basis.Nodes)
        {
            case 3 when D.Value == 2: Interpolate<Size3>(basis, geometry, nodal, points, gradients); break;
            case 4: Interpolate<Size4>(basis, geometry, nodal, points, gradients); break;
            case 5 when D.Value == 3: Interpolate<Size5>(basis, geometry, nodal, points, gradients); break;
            case 6 when D.Value == 2: Interpolate<Size6>(basis, geometry, nodal, points, gradients); break;
            case 10 when D.Value == 3: Interpolate<Size10>(basis, geometry, nodal, points, gradients); break;
            default: throw new ArgumentOutOfRangeException(nameof(basis));
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Integrate<F>(Basis basis, V* geometry, in F integrand, V* nodal)
        where F : struct, IIntegrand<V, D>
    {
        switch (basis.Nodes)
        {
            case 3 when D.Value == 2: Integrate<F, Size3>(basis, geometry, integrand, nodal); break;
            case 4: Integrate<F, Size4>(basis, geometry, integrand, nodal); break;
            case 5 when D.Value == 3: Integrate<F, Size5>(basis, geometry, integrand, nodal); break;
            case 6 when D.Value == 2: Integrate<F, Size6>(basis, geometry, integrand, nodal); break;
            case 10 when D.Value == 3: Integrate<F, Size10>(basis, geometry, integrand, nodal); break;
            default: throw new ArgumentOutOfRangeException(nameof(basis));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Interpolate<N>(Basis basis, V* geometry, V* nodal, V* points, bool gradients)
        where N : struct, ISize
    {
        Nodal<V, N>.Zero(out Nodal<V, N> nodes);
        nodes.Load(nodal);
        CellMap<V, D> map = new(geometry);
        double* table = basis.Trial;
        for (int q = basis.Points; q > 0; q--, table += (D.Value + 1) * N.Value, points += D.Value + 1)
        {
            points[0] = nodes.Dot(table);
            if (!gradients)
                continue;
            V x = nodes.Dot(table + N.Value), y = nodes.Dot(table + 2 * N.Value);
            map.Gradient(x, y, D.Value == 3 ? nodes.Dot(table + 3 * N.Value) : default).Store(points + 1);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Integrate<F, N>(Basis basis, V* geometry, in F function, V* nodal)
        where F : struct, IIntegrand<V, D>
        where N : struct, ISize
    {
        F integrand = function;
        Nodal<V, N>.Zero(out Nodal<V, N> sums);
        CellMap<V, D> map = new(geometry);
        double* table = basis.Test;
        for (nint offset = 0, end = basis.Points * (D.Value + 1); offset < end;
            offset += D.Value + 1, table += (D.Value + 1) * N.Value)
        {
            sums.Add<Table<V>>(table, integrand.At(offset, out Vec<V, D> flux));
            if (!F.HasFlux)
                continue;
            Vec<V, D> reference = map.Reference(flux);
            sums.Add<Table<V>>(table + N.Value, reference.X);
            sums.Add<Table<V>>(table + 2 * N.Value, reference.Y);
            if (D.Value == 3)
                sums.Add<Table<V>>(table + 3 * N.Value, reference.Z);
        }
        sums.Store(nodal);
        for (int node = 0; node < N.Value; node++)
            nodal[node] *= CellMap<V, D>.Volume(geometry);
    }
}
