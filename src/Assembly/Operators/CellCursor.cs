using System.Runtime.CompilerServices;
using Plume.Assembly.Spaces;
using Plume.Kernels;

namespace Plume.Assembly.Operators;

/// <summary>
/// What the lanes hold at one moment: the cells of a batch for a single member, or several members of one cell.
/// It hides that difference from the kernels, and hands out their scratch vectors.
/// </summary>
internal unsafe struct CellCursor<V>(int worker, int width, V* scratch)
    where V : unmanaged, ILanes<V, double>
{
    /// <summary>Nodes are numbered as the cells meet them, so the rows just ahead are the next to be needed.</summary>
    private const int RowsAhead = 24;

    public readonly int Worker = worker;
    public readonly int Width = width;
    public int Batch;
    public int Lane;

    /// <summary>The member in the first lane.</summary>
    public int Member;

    /// <summary>The next unused scratch vector.</summary>
    public V* Free = scratch;

    [MethodImpl(Simd.Inline)]
    public V* Take(int count)
    {
        V* taken = Free;
        Free += count;
        return taken;
    }

    [MethodImpl(Simd.Inline)]
    public V* TakeZeros(int count)
    {
        V* taken = Take(count);
        for (int i = 0; i < count; i++)
            taken[i] = default;
        return taken;
    }

    [MethodImpl(Simd.Inline)]
    public readonly V Load(in PerMember values) => Unsafe.As<double, V>(ref Unsafe.AsRef(in values[Member]));

    [MethodImpl(Simd.Inline)]
    public V* Load(CellData data) => Width == 1 ? (V*)data.Pointer(Batch) : Spread(data);

    /// <summary>The batch's node numbers in a space.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly int* NodesOf(Space space) => space.Indices.Pointer + (nint)Batch * space.Element.Count * V.Count;

    /// <param name="field">The first row of the space's field in a block.</param>
    [MethodImpl(Simd.Hot)]
    public readonly void Gather(Space space, double* field, V* nodal) => Gather(NodesOf(space), space.Element.Count, field, nodal);

    [MethodImpl(Simd.Hot)]
    public readonly void ScatterAdd(Space space, double* field, V* nodal) => ScatterAdd(NodesOf(space), space.Element.Count, field, nodal);

    [MethodImpl(Simd.Inline)]
    public readonly void Gather(int* nodes, int count, double* field, V* nodal)
    {
        V* end = nodal + count;
        if (Width == 1)
        {
            for (; nodal < end; nodal++, nodes += V.Count)
                *nodal = V.Gather(field, nodes);
            return;
        }
        field += Member;
        nodes += Lane;
        for (nint width = Width; nodal < end; nodal++, nodes += V.Count)
        {
            double* row = field + *nodes * width;
            Simd.Prefetch(row + RowsAhead * width, 1);
            *nodal = *(V*)row;
        }
    }

    [MethodImpl(Simd.Inline)]
    public readonly void ScatterAdd(int* nodes, int count, double* field, V* nodal)
    {
        V* end = nodal + count;
        if (Width == 1)
        {
            // Cells of a batch share nodes, so the lanes go one at a time.
            for (double* value = (double*)nodal; value < end; value += V.Count, nodes += V.Count)
            {
                AddPair(field, nodes, value);
                if (V.Count > 2) AddPair(field, nodes + 2, value + 2);
                if (V.Count > 4) AddPair(field, nodes + 4, value + 4);
                if (V.Count > 4) AddPair(field, nodes + 6, value + 6);
            }
            return;
        }
        field += Member;
        nodes += Lane;
        for (nint width = Width; nodal < end; nodal++, nodes += V.Count)
        {
            double* row = field + *nodes * width;
            Simd.Prefetch(row + RowsAhead * width, 1);
            *(V*)row += *nodal;
        }
    }

    /// <summary>Moves to the batch's next members or cell, or back to its first and says that there are no more.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Advance()
    {
        if (Width == 1 || (Member += V.Count) < Width)
            return Width > 1;
        Member = 0;
        return (Lane = (Lane + 1) & (V.Count - 1)) > 0;
    }

    [MethodImpl(Simd.Inline)]
    private static void AddPair(double* field, int* nodes, double* values)
    {
        field[(uint)nodes[0]] += values[0];
        field[(uint)nodes[1]] += values[1];
    }

    [MethodImpl(Simd.Hot)]
    private V* Spread(CellData data)
    {
        int count = data.Count;
        V* spread = Take(count);
        double* source = data.Pointer(Batch) + Lane;
        if (data.Members == 1)
        {
            for (int i = 0; i < count; i++, source += V.Count)
                spread[i] = V.All(*source);
            return spread;
        }
        for (int lane = 0; lane < V.Count; lane++)
        {
            double* own = source + (Member + lane) * data.MemberStride;
            for (int i = 0; i < count; i++)
                ((double*)(spread + i))[lane] = own[i * V.Count];
        }
        return spread;
    }
}
