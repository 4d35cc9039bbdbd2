using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// SUPG (Brooks and Hughes 1982): the heat equation's whole residual is also tested with τ a·∇s. For degree k,
/// τ⁻² = 2k² Σ(a·∇λ)² + (6k² Σ|∇λ|²)² over the barycentric coordinates λ. In one dimension its limits are the classical
/// h/2k|a| and h²/12k², and it is smooth in a, as Newton's method needs.
/// </summary>
internal readonly unsafe struct Upwinding<V, D>(Basis basis, V* geometry, double conduction)
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    /// <summary>Adds the term to the transport's extra flux.</summary>
    /// <param name="kept">
    /// Receives the residual at the points; or, with a <paramref name="windChange"/>, supplies it.
    /// </param>
    [MethodImpl(Simd.Hot)]
    public void Add(in Transport<V, D> transport, V* nodal, V* kept, V* windChange)
    {
        CellMap<V, D> map = new(geometry);
        int degree = basis.Degree == 2 ? 2 : 1;
        V convective = V.All(2 * degree * degree), slopes = default;
        for (int axis = 0; axis < D.Value; axis++)
        {
            Vec<V, D> column =
                new(geometry[axis], geometry[D.Value + axis], D.Value == 3 ? geometry[2 * D.Value + axis] : default);
            slopes += Metric(column, column);
        }
        V diffusive = V.All(3) * convective * slopes;
        V conductivity = V.All(conduction) * CellMap<V, D>.Conductivity(geometry);
        for (int q = 0; q < basis.Points; q++)
        {
            int offset = q * (D.Value + 1);
            Vec<V, D> wind = Vec<V, D>.Load(transport.Wind + offset + 1), reference = map.Reference(wind);
            V tau = V.All(1) / V.Sqrt(V.Fma(convective, Metric(reference, reference), diffusive * diffusive));
            V residual = transport.At(offset, out _) - conductivity * Laplacian(nodal, q);
            Vec<V, D> flux = Vec<V, D>.Load(transport.Extra + offset + 1).Plus(tau * residual, wind);
            if (windChange != null)
            {
                Vec<V, D> change = Vec<V, D>.Load(windChange + offset + 1);
                V relativeTauChange = V.All(-1) * tau * tau * convective * Metric(reference, map.Reference(change));
                flux = flux.Plus(tau * kept[q], change.Plus(relativeTauChange, wind));
            }
            else if (kept != null)
            {
                kept[q] = residual;
            }
            flux.Store(transport.Extra + offset + 1);
        }
    }

    /// <summary>
    /// The sum over all D + 1 barycentric components, of which the first is minus the sum of the others.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static V Metric(Vec<V, D> a, Vec<V, D> b) => V.Fma(a.X + a.Y + a.Z, b.X + b.Y + b.Z, a.Dot(b));

    private V Laplacian(V* nodal, int point)
    {
        V sum = default;
        double* table = basis.Hessians + point * D.Value * D.Value * basis.Nodes;
        for (int i = 0; i < D.Value; i++)
        {
            for (int j = 0; j < D.Value; j++)
            {
                V second = default;
                for (int node = 0; node < basis.Nodes; node++)
                    second = V.Fma(nodal[node], V.All(*table++), second);
                sum = V.Fma(
                    second, Vec<V, D>.Load(geometry + i * D.Value).Dot(Vec<V, D>.Load(geometry + j * D.Value)), sum);
            }
        }
        return sum;
    }
}
