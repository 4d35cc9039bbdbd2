using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Takes the cell matrices of one batch after another.</summary>
internal unsafe interface ICellMatrixSink
{
    /// <summary>How many of the leading rows and columns it wants. They cover whole fields.</summary>
    int Size { get; }

    /// <param name="matrix">By columns.</param>
    void Use<V>(ref CellCursor<V> cursor, V* matrix)
        where V : unmanaged, ILanes<V, double>;
}

/// <summary>Finds a form's cell matrices: from its tensors, or else by applying it to unit vectors.</summary>
internal readonly unsafe struct CellAssembly<TSink>(FormSettings form, TSink sink) : ICellKernel
    where TSink : struct, ICellMatrixSink
{
    [SkipLocalsInit]
    public void Run<V, D>(ref CellCursor<V> cursor)
        where V : unmanaged, ILanes<V, double>
        where D : struct, ISize
    {
        (int first, int end) = form.FieldsIn(cursor.Batch);
        if (first >= end)
            return;
        int size = sink.Size;
        byte* unaligned = stackalloc byte[(size * size + 1) * sizeof(V)];
        V* matrix = (V*)(((nint)unaligned + sizeof(V) - 1) & -sizeof(V));
        new Span<V>(matrix, size * size).Clear();
        if (form.OnPoints)
            Probe<V, D>(ref cursor, first, end, matrix, size);
        else
            new TensorForm<V, D>(in form, ref cursor).Assemble(matrix, size);
        sink.Use(ref cursor, matrix);
    }

    private void Probe<V, D>(ref CellCursor<V> cursor, int first, int end, V* matrix, int size)
        where V : unmanaged, ILanes<V, double>
        where D : struct, ISize
    {
        Discretization spaces = form.Spaces;
        V* input = cursor.TakeZeros(spaces.LocalStart(end)), output = cursor.TakeZeros(spaces.LocalStart(end));
        int offset = spaces.LocalStart(form.FirstField);
        CellForm<V, D> cell = new(in form, ref cursor);
        V* free = cursor.Free;
        for (int column = spaces.LocalStart(first) - offset; column < size; column++, cursor.Free = free)
        {
            input[offset + column] = V.All(1);
            cell.Apply(input, output);
            input[offset + column] = default;
            new Span<V>(output + offset, size).CopyTo(new(matrix + column * size, size));
        }
    }
}
