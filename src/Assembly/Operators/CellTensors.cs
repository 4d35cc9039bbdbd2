using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// Contracts reference tensors with the geometry in the lanes, which gives small matrices by columns.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe ref struct CellTensors<V, D>(Discretization spaces, V* geometry)
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    private V Volume => CellMap<V, D>.Volume(geometry);

    /// <summary>mass (φⱼ, φᵢ) + diffusivity (∇φⱼ, ∇φᵢ), plus another matrix unless that is null.</summary>
    /// <param name="spare">Space for a few vectors, as in the other methods.</param>
    [MethodImpl(Simd.Inline)]
    public void Symmetric(int field, V mass, V diffusivity, bool diffuses, V* addend, V* spare, V* matrix)
    {
        int nodes = spaces.SpaceOf(field).Element.Count, terms = 1;
        spare[0] = Volume * mass;
        for (int a = 0; a < D.Value && diffuses; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                spare[terms++] = Volume * diffusivity * Vec<V, D>.Load(geometry + a * D.Value)
                    .Dot(Vec<V, D>.Load(geometry + b * D.Value));
            }
        }
        int across = (1 + D.Value * (D.Value + 1) / 2) * nodes;
        Contract(nodes, spaces.TensorsOf(field).Symmetric, nodes, across, spare, terms, nodes, addend, matrix);
    }

    /// <summary>b(a, φⱼ, φᵢ) for the nodal velocity a.</summary>
    [MethodImpl(Simd.Hot)]
    public void Convection(int field, V* velocity, V* spare, V* matrix)
    {
        int nodes = spaces.SpaceOf(field).Element.Count, winds = spaces.Velocity.Element.Count;
        CellMap<V, D> map = new(geometry);
        for (int k = 0; k < winds; k++)
        {
            Vec<V, D> wind = new(velocity[k], velocity[winds + k], D.Value == 3 ? velocity[2 * winds + k] : default);
            (Volume * map.Reference(wind)).Store(spare + k * D.Value);
        }
        Contract(
            nodes, spaces.TensorsOf(field).Convection, nodes, winds * D.Value * nodes, spare, winds * D.Value, nodes,
            null, matrix);
    }

    /// <summary>−(λ, ∂φᵢ/∂x) for each axis x in turn, with a column for each pressure function λ.</summary>
    [MethodImpl(Simd.Inline)]
    public void Gradient(V* spare, V* matrix)
    {
        int nodes = spaces.Velocity.Element.Count;
        for (int axis = 0; axis < D.Value; axis++, matrix += (D.Value + 1) * nodes)
        {
            for (int a = 0; a < D.Value; a++)
                spare[a] = Volume * geometry[a * D.Value + axis];
            Contract(
                nodes, spaces.TensorsOf(0).Gradient, D.Value + 1, D.Value * nodes, spare, D.Value, nodes, null, matrix);
        }
    }

    /// <summary>
    /// Adds b(ψₖ, w, φᵢ) for a nodal field w to a matrix, with a column for each velocity unknown ψₖ.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void AddConvectionDerivative(int field, V* convected, V* spare, V* matrix, int stride)
    {
        int nodes = spaces.SpaceOf(field).Element.Count, winds = spaces.Velocity.Element.Count;
        Contract(
            nodes, spaces.TensorsOf(field).Convection, winds * D.Value, nodes, convected, nodes,
            winds * D.Value * nodes, null, spare);
        for (int axis = 0; axis < D.Value; axis++)
        {
            Vec<V, D> slopes =
                Volume * new Vec<V, D>(
                    geometry[axis], geometry[D.Value + axis], D.Value == 3 ? geometry[6 + axis] : default);
            for (int k = 0; k < winds; k++, matrix += stride)
            {
                V* own = spare + k * D.Value * nodes;
                for (int i = 0; i < nodes; i++)
                    matrix[i] += slopes.Dot(new(own[i], own[nodes + i], D.Value == 3 ? own[2 * nodes + i] : default));
            }
        }
    }

    /// <summary>result[j, i] = addend[j, i] + Σₖ table[j × across + k × down + i] × factors[k].</summary>
    [MethodImpl(Simd.Inline)]
    public static void Contract(
        int nodes, double* table, int columns, nint across, V* factors, int depth, nint down, V* addend, V* result)
    {
        switch (nodes)
        {
            case 3 when D.Value == 2:
                Contract<Size3>(
                table, columns, across, factors, depth, down, addend, result); break;
            case 4: Contract<Size4>(table, columns, across, factors, depth, down, addend, result); break;
            case 5 when D.Value == 3:
                Contract<Size5>(
                table, columns, across, factors, depth, down, addend, result); break;
            case 6 when D.Value == 2:
                Contract<Size6>(
                table, columns, across, factors, depth, down, addend, result); break;
            case 10 when D.Value == 3:
                Contract<Size10>(
                table, columns, across, factors, depth, down, addend, result); break;
            default: throw new ArgumentOutOfRangeException(nameof(nodes));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Contract<N>(
        double* table, int columns, nint across, V* factors, int depth, nint down, V* addend, V* result)
        where N : struct, ISize
    {
        for (int j = 0; j < columns; j++, table += across, result += N.Value)
        {
            Nodal<V, N>.Zero(out Nodal<V, N> column);
            if (addend != null)
            {
                // The addends of successive batches are one stream, and the next can arrive during this one's
                // arithmetic.
                column.Load(addend + j * N.Value);
                for (int i = 0; i < N.Value; i += 4)
                    Simd.Prefetch(addend + (columns + j) * N.Value + i, 4 * sizeof(V));
            }
            column.AddProduct<Table<V>>(table, down, factors, depth);
            column.Store(result);
        }
    }
}
