using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Brings the fields of a state to the quadrature points under a cursor.</summary>
internal readonly unsafe ref struct CellFields<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    public readonly V* Geometry;

    /// <summary>The vectors that one field takes at the points.</summary>
    public readonly int Length;

    private readonly Discretization spaces;
    private readonly ref CellCursor<V> cursor;

    [MethodImpl(Simd.Inline)]
    public CellFields(Discretization spaces, ref CellCursor<V> cursor)
    {
        this.spaces = spaces;
        this.cursor = ref cursor;
        Geometry = cursor.Load(spaces.Domain.Geometry);
        Length = spaces.Rule.Count * (D.Value + 1);
    }

    /// <summary>Interpolates some neighbouring fields of a cell's unknowns.</summary>
    [MethodImpl(Simd.Hot)]
    public V* Interpolate(V* unknowns, int first, int count, bool gradients)
    {
        V* points = cursor.Take(count * Length);
        for (int i = 0; i < count; i++)
        {
            V* nodal = unknowns + spaces.LocalStart(first + i);
            BasisKernels<V, D>.Interpolate(spaces.BasisOf(first + i), Geometry, nodal, points + i * Length, gradients);
        }
        return points;
    }

    [MethodImpl(Simd.Inline)]
    public V* Sample(Block state, int first, int count, bool gradients)
    {
        V* points = cursor.Take(count * Length);
        Sample(state, first, count, points, gradients);
        return points;
    }

    /// <summary>Gathers and interpolates some neighbouring fields of a state.</summary>
    [MethodImpl(Simd.Hot)]
    public void Sample(Block state, int first, int count, V* points, bool gradients)
    {
        for (int field = first; field < first + count; field++, points += Length)
        {
            cursor.Gather(spaces.SpaceOf(field), state.Pointer + (nint)spaces.Start(field) * state.Width, cursor.Free);
            BasisKernels<V, D>.Interpolate(spaces.BasisOf(field), Geometry, cursor.Free, points, gradients);
        }
    }
}
