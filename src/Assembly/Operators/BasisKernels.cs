using System.Runtime.CompilerServices;
using Plume.Assembly.Elements;
using Plume.Kernels;

namespace Plume.Assembly.Operators;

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
/// From a cell's nodes to its quadrature points and back. A field at the points is, for each point, its value and then its gradient.
/// </summary>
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
        Nodal<N> nodes = new(nodal);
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
        Nodal<N> sums = default;
        CellMap<V, D> map = new(geometry);
        double* table = basis.Test;
        for (nint offset = 0, end = basis.Points * (D.Value + 1); offset < end; offset += D.Value + 1, table += (D.Value + 1) * N.Value)
        {
            sums.Add(table, integrand.At(offset, out Vec<V, D> flux));
            if (!F.HasFlux)
                continue;
            Vec<V, D> reference = map.Reference(flux);
            sums.Add(table + N.Value, reference.X);
            sums.Add(table + 2 * N.Value, reference.Y);
            if (D.Value == 3)
                sums.Add(table + 3 * N.Value, reference.Z);
        }
        sums.Store(nodal, CellMap<V, D>.Volume(geometry));
    }

    /// <summary>A value for each of a cell's N nodes, in registers.</summary>
    [method: MethodImpl(Simd.Inline)]
    private struct Nodal<N>(V* source)
        where N : struct, ISize
    {
        private V n0 = source[0], n1 = source[1], n2 = source[2];
        private V n3 = N.Value > 3 ? source[3] : default, n4 = N.Value > 4 ? source[4] : default, n5 = N.Value > 5 ? source[5] : default;
        private V n6 = N.Value > 6 ? source[6] : default, n7 = N.Value > 6 ? source[7] : default;
        private V n8 = N.Value > 6 ? source[8] : default, n9 = N.Value > 6 ? source[9] : default;

        [MethodImpl(Simd.Inline)]
        public readonly V Dot(double* row)
        {
            V sum = V.Fma(n2, V.All(row[2]), V.Fma(n1, V.All(row[1]), n0 * V.All(row[0])));
            if (N.Value > 3) sum = V.Fma(n3, V.All(row[3]), sum);
            if (N.Value > 4) sum = V.Fma(n4, V.All(row[4]), sum);
            if (N.Value > 5) sum = V.Fma(n5, V.All(row[5]), sum);
            if (N.Value > 6) sum += V.Fma(n9, V.All(row[9]), V.Fma(n8, V.All(row[8]), V.Fma(n7, V.All(row[7]), n6 * V.All(row[6]))));
            return sum;
        }

        [MethodImpl(Simd.Inline)]
        public void Add(double* row, V factor)
        {
            n0 = V.Fma(factor, V.All(row[0]), n0);
            n1 = V.Fma(factor, V.All(row[1]), n1);
            n2 = V.Fma(factor, V.All(row[2]), n2);
            if (N.Value > 3) n3 = V.Fma(factor, V.All(row[3]), n3);
            if (N.Value > 4) n4 = V.Fma(factor, V.All(row[4]), n4);
            if (N.Value > 5) n5 = V.Fma(factor, V.All(row[5]), n5);
            if (N.Value <= 6) return;
            n6 = V.Fma(factor, V.All(row[6]), n6);
            n7 = V.Fma(factor, V.All(row[7]), n7);
            n8 = V.Fma(factor, V.All(row[8]), n8);
            n9 = V.Fma(factor, V.All(row[9]), n9);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(V* target, V factor)
        {
            target[0] = factor * n0;
            target[1] = factor * n1;
            target[2] = factor * n2;
            if (N.Value > 3) target[3] = factor * n3;
            if (N.Value > 4) target[4] = factor * n4;
            if (N.Value > 5) target[5] = factor * n5;
            if (N.Value <= 6) return;
            target[6] = factor * n6;
            target[7] = factor * n7;
            target[8] = factor * n8;
            target[9] = factor * n9;
        }
    }
}
