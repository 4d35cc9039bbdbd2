using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// What the lanes hold at one moment: the cells of a batch for a single member, or several members of one cell.
/// It hides that difference from the kernels, and hands out their scratch vectors.
/// </summary>
internal unsafe struct CellCursor<V>(int worker, int width, V* scratch)
    where V : unmanaged, ILanes<V, double>
{
    public readonly int Worker = worker;
    public readonly int Width = width;
    public int Batch;
    public int Lane;

    /// <summary>The member in the first lane.</summary>
    public int Member;

    /// <summary>The next unused scratch vector.</summary>
    public V* Free = scratch;

    /// <summary>Counts the stops within a batch, of which there are as many as members in the block.</summary>
    public readonly int Position => (Lane * Width + Member) / V.Count;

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
    public readonly void Gather(Space space, double* field, V* nodal)
    {
        int* nodes = NodesOf(space) + Lane;
        field += Member;
        for (V* end = nodal + space.Element.Count; nodal < end; nodal++, nodes += V.Count)
        {
            *nodal = Width == 1 ? CellLanes<V>.Load(field, nodes)
                : Width == V.Count ? MemberLanes<V, Size1>.Load(field, nodes)
                : MemberLanes<V, Size2>.Load(field, nodes);
        }
    }

    [MethodImpl(Simd.Hot)]
    public readonly void ScatterAdd(Space space, double* field, V* nodal)
    {
        int* nodes = NodesOf(space) + Lane;
        field += Member;
        for (V* end = nodal + space.Element.Count; nodal < end; nodal++, nodes += V.Count)
        {
            if (Width == 1)
                CellLanes<V>.Add(field, nodes, *nodal);
            else
                *(V*)(field + *nodes * (nint)Width) += *nodal;
        }
    }

    /// <summary>
    /// Moves to the batch's next members or cell, or back to its first and says that there are no more.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public bool Advance()
    {
        if (Width == 1 || (Member += V.Count) < Width)
            return Width > 1;
        Member = 0;
        return (Lane = (Lane + 1) & (V.Count - 1)) > 0;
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
