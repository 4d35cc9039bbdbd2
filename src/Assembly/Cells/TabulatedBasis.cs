using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// From a cell's nodes to its quadrature points and back, for any element, with a map that may differ at each point.
/// Gradients and fluxes run by point, then axis. A null pointer leaves its part out.
/// </summary>
/// <param name="step">From one point's map to the next: 0 in an affine cell.</param>
internal readonly unsafe struct TabulatedBasis<V, D>(byte* shapes, byte* weights, int points, V* map, nint step)
    where V : unmanaged, ILanes<V>
    where D : struct, ISize
{
    private readonly byte* shapes = shapes, weights = weights;
    private readonly int points = points;
    private readonly V* map = map;
    private readonly nint step = step;

    public void Interpolate(int nodes, V* nodal, V* values, V* gradients)
    {
        Interpolation kernel = new(this, nodal, values, gradients);
        INodalKernel.Run<Interpolation, D>(nodes, ref kernel);
    }

    /// <summary>The integral of source × φ + flux · ∇φ for each node.</summary>
    public void Integrate(int nodes, V* sources, V* fluxes, V* nodal)
    {
        Integration kernel = new(this, sources, fluxes, nodal);
        INodalKernel.Run<Integration, D>(nodes, ref kernel);
    }

    private readonly struct Interpolation(TabulatedBasis<V, D> basis, V* nodal, V* values, V* gradients) : INodalKernel
    {
        [SkipLocalsInit]
        [MethodImpl(Simd.Hot)]
        public void Run<N>()
            where N : struct, ISize
        {
            Nodal<V, N>.Zero(out Nodal<V, N> nodes);
            nodes.Load(nodal);
            nint row = N.Value * V.Size, points = basis.points;
            V* value = values, gradient = gradients, map = basis.map;
            byte* table = basis.shapes;
            for (nint q = 0; q < points && value != null; q++, table += (D.Value + 1) * row)
                value[q] = nodes.Dot(table);
            table = basis.shapes;
            for (nint q = 0; q < points && gradient != null; q++, table += (D.Value + 1) * row, map += basis.step)
            {
                V x = nodes.Dot(table + row), y = nodes.Dot(table + 2 * row);
                V z = D.Value == 3 ? nodes.Dot(table + 3 * row) : default;
                new CellMap<V, D>(map).Gradient(x, y, z).Store(gradient + q * D.Value);
            }
        }
    }

    private readonly struct Integration(TabulatedBasis<V, D> basis, V* sources, V* fluxes, V* nodal) : INodalKernel
    {
        [SkipLocalsInit]
        [MethodImpl(Simd.Hot)]
        public void Run<N>()
            where N : struct, ISize
        {
            Nodal<V, N>.Zero(out Nodal<V, N> sums);
            nint row = N.Value * V.Size, points = basis.points;
            V* source = sources, flux = fluxes, map = basis.map;
            byte* table = basis.shapes;
            for (nint q = 0; q < points; q++, table += (D.Value + 1) * row, map += basis.step)
            {
                V weight = V.At(basis.weights, q) * CellMap<V, D>.Volume(map);
                if (source != null)
                    sums.Add(table, 1, weight * source[q]);
                if (flux == null)
                    continue;
                Vec<V, D> reference = weight * new CellMap<V, D>(map).Reference(Vec<V, D>.Load(flux + q * D.Value));
                sums.Add(table + row, 1, reference.X);
                sums.Add(table + 2 * row, 1, reference.Y);
                if (D.Value == 3)
                    sums.Add(table + 3 * row, 1, reference.Z);
            }

            sums.Store(nodal);
        }
    }
}
