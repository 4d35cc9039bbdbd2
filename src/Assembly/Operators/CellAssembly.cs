using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Takes the cell matrices of one batch after another.</summary>
internal unsafe interface ICellMatrixSink
{
    /// <summary>How many of the leading rows and columns it wants. They cover whole fields.</summary>
    int Size { get; }

    /// <param name="matrix">By columns.</param>
    void Use<V>(ref CellCursor<V> cursor, V* matrix)
        where V : unmanaged, ILanes<V>;
}

/// <summary>Finds a form's cell matrices, by applying it to each basis function.</summary>
internal readonly unsafe struct CellAssembly<TSink>(FormSettings settings, TSink sink) : ICellKernel
    where TSink : struct, ICellMatrixSink
{
    public bool IsPlain => settings.IsPlain;

    [SkipLocalsInit]
    [MethodImpl(Simd.Hot)]
    public void Run<V, D>(ref CellCursor<V> cursor)
        where V : unmanaged, ILanes<V>
        where D : struct, ICells
    {
        FormSettings form = settings;
        Discretization spaces = form.Spaces;
        WeakForm<V, D> weak = new(in form, ref cursor);
        int size = sink.Size, first = spaces.FieldsOf(form.Terms.Part).First, origin = spaces.LocalStart(first);
        int end = first;
        while (spaces.LocalStart(end) < origin + size)
            end++;
        V* matrix = cursor.Take(size * size);
        while (cursor.MoveNext())
        {
            if (!form.Heat.IsPresent && !spaces.Domain.IsFluid(cursor.Slot))
                continue;
            weak.Locate();
            bool flows = weak.States.Flows;
            if (!flows)
                new Span<V>(matrix, size * size).Clear();
            for (int field = flows ? first : D.Value + 1; field < end; field++)
            {
                weak.States.ClearUnknowns();
                V* rows = matrix + (spaces.LocalStart(field) - origin) * size - origin;
                for (int node = 0, nodes = spaces.SpaceOf(field).Element.Count; node < nodes; node++, rows += size)
                {
                    weak.States.SetUnit(field, node);
                    if (flows)
                        weak.Momentum(Math.Min(end, D.Value), rows);
                    if (flows && end > D.Value)
                        weak.Continuity(rows + spaces.LocalStart(D.Value));
                    if (end > D.Value + 1)
                        weak.Heat(rows + spaces.LocalStart(D.Value + 1));
                }
            }

            sink.Use(ref cursor, matrix);
        }
    }
}
