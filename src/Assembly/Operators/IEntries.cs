using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>How the entries of a small matrix fill the lanes.</summary>
internal unsafe interface IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    /// <summary>sum += factor × entry.</summary>
    static abstract void Accumulate(ref V sum, V factor, double* entries, int index);
}

/// <summary>
/// How the lanes see a batch: its matrices, which have a vector for each entry, and the rows of a block.
/// </summary>
internal unsafe interface IAccess<V> : IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    static abstract int Width { get; }

    static abstract V At(double* entries, int index);

    static abstract V Load(double* field, int* nodes);

    static abstract void Add(double* field, int* nodes, V value);
}

/// <summary>Plain numbers, the same in every lane.</summary>
internal readonly unsafe struct Table<V> : IEntries<V>
    where V : unmanaged, ILanes<V, double>
{
    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref V sum, V factor, double* entries, int index) =>
        V.Accumulate(ref sum, factor, entries + index);
}

/// <summary>A lane is a cell.</summary>
internal readonly unsafe struct CellLanes<V> : IAccess<V>
    where V : unmanaged, ILanes<V, double>
{
    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => 1;
    }

    [MethodImpl(Simd.Inline)]
    public static V At(double* entries, int index) => ((V*)entries)[index];

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref V sum, V factor, double* entries, int index) =>
        V.Accumulate(ref sum, factor, ((V*)entries)[index]);

    [MethodImpl(Simd.Inline)]
    public static V Load(double* field, int* nodes) => V.Gather(field, nodes);

    [MethodImpl(Simd.Inline)]
    public static void Add(double* field, int* nodes, V value) => V.ScatterAdd(field, nodes, value);
}

/// <summary>
/// A lane is a member, of a block that is C vectors wide. The pointers lead to one cell's lane of the batch.
/// </summary>
internal readonly unsafe struct MemberLanes<V, C> : IAccess<V>
    where V : unmanaged, ILanes<V, double>
    where C : struct, ISize
{
    /// <summary>Nodes are numbered as the cells meet them, so the rows just ahead are the next to be needed.</summary>
    private const int RowsAhead = 24;

    public static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => C.Value * V.Count;
    }

    [MethodImpl(Simd.Inline)]
    public static V At(double* entries, int index) => V.All(entries[index * V.Count]);

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref V sum, V factor, double* entries, int index) =>
        V.Accumulate(ref sum, factor, entries + index * V.Count);

    [MethodImpl(Simd.Inline)]
    public static V Load(double* field, int* nodes) => *Row(field, nodes);

    [MethodImpl(Simd.Inline)]
    public static void Add(double* field, int* nodes, V value) => *Row(field, nodes) += value;

    [MethodImpl(Simd.Inline)]
    private static V* Row(double* field, int* nodes)
    {
        V* row = (V*)field + (nint)(uint)*nodes * C.Value;
        Simd.Prefetch(row + RowsAhead * C.Value);
        return row;
    }
}
