namespace Plume.Assembly;

/// <summary>
/// Adds each cell matrix's transpose times x to y, and keeps no matrix. So every term of the form has its transpose,
/// at the price of an assembly.
/// </summary>
internal readonly unsafe struct TransposedProduct(Discretization spaces, Part part, Block x, Block y) : ICellMatrixSink
{
    public int Size => spaces.LocalSizeOf(part);

    public void Use<V>(ref CellCursor<V> cursor, V* matrix)
        where V : unmanaged, ILanes<V>
    {
        int size = Size, origin = spaces.LocalStart(spaces.FieldsOf(part).First);
        double* source = x.Pointer - spaces.StartOf(part), target = y.Pointer - spaces.StartOf(part);
        (int first, int end) = spaces.FieldsOf(spaces.Domain.IsFluid(cursor.Slot) ? part : Part.Heat);
        V* input = cursor.Take(size) - origin, output = cursor.Take(size) - origin;
        for (int field = first; field < end; field++)
            cursor.Gather(spaces.SpaceOf(field), source + spaces.Start(field), input + spaces.LocalStart(field));
        for (int column = spaces.LocalStart(first); column < origin + size; column++)
        {
            V* entries = matrix + (column - origin) * size - origin;
            V sum = default;
            for (int row = spaces.LocalStart(first); row < origin + size; row++)
                sum = V.Fma(entries[row], input[row], sum);
            output[column] = sum;
        }

        for (int field = first; field < end; field++)
            cursor.ScatterAdd(spaces.SpaceOf(field), target + spaces.Start(field), output + spaces.LocalStart(field));
    }
}
