using System.Runtime.CompilerServices;
using Plume.Assembly.Spaces;
using Plume.Kernels;

namespace Plume.Assembly.Operators;

/// <summary>
/// What multigrid needs to know of the velocity's or the temperature's matrix, without ever storing it: the size of its rows,
/// and its restriction to the linear element.
/// </summary>
internal sealed unsafe class LinearCoarsening
{
    private readonly BoussinesqOperator form;
    private readonly Space space;
    private readonly Buffer<double> hats;

    /// <param name="components">1, or all of the velocity's if the form couples them.</param>
    public LinearCoarsening(BoussinesqOperator form, Part part, int components, Arena arena)
    {
        this.form = form;
        Components = components;
        space = form.Spaces.SpaceOf(form.Spaces.FieldsOf(part).First);
        hats = arena.Copy<double>([.. space.Element.Nodes.SelectMany(barycentric => barycentric)]);
        Linear = new(arena, space.Slots, components * space.Domain.Corners, Precision.Double);
        (Symmetric, Skew) = (arena.Block(components * space.Rows), arena.Block(components * space.Rows));
    }

    public int Components { get; }

    /// <summary>The cell matrices between the vertices' hat functions, by component.</summary>
    public CellMatrices Linear { get; }

    /// <summary>Each row's sum of magnitudes in the symmetric parts of the cell matrices.</summary>
    public Block Symmetric { get; }

    /// <summary>The same in their skew parts.</summary>
    public Block Skew { get; }

    public void Update(in Terms terms)
    {
        Symmetric.Span.Clear();
        Skew.Span.Clear();
        form.Everywhere.Run(new Reduction(this, new(form, terms, null)), 1);
    }

    [SkipLocalsInit]
    private readonly struct Reduction(LinearCoarsening owner, FormSettings form) : ICellKernel
    {
        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            (int first, int end) = form.FieldsIn(cursor.Batch);
            if (first >= end)
                return;
            int offset = form.Spaces.LocalStart(first), size = owner.Components * owner.space.Element.Count;
            V* input = cursor.TakeZeros(form.Spaces.LocalStart(end)), output = cursor.Take(form.Spaces.LocalStart(end));
            V* matrix = stackalloc V[size * size];
            CellForm<V, D> cell = new(in form, ref cursor);
            V* free = cursor.Free;
            for (int column = 0; column < size; column++, cursor.Free = free)
            {
                input[offset + column] = V.All(1);
                cell.Apply(input, output);
                input[offset + column] = default;
                new Span<V>(output + offset, size).CopyTo(new(matrix + column * size, size));
            }
            SumRows(ref cursor, matrix, size, 0.5, owner.Symmetric);
            SumRows(ref cursor, matrix, size, -0.5, owner.Skew);
            for (int column = 0; column < owner.Linear.Size; column++)
            {
                for (int row = 0; row < size; row++)
                    input[row] = Restrict(matrix + row, size, column);
                for (int row = 0; row < owner.Linear.Size; row++)
                    output[row] = Restrict(input, 1, row);
                owner.Linear.StoreColumn(cursor.Batch, column, output);
            }
        }

        private void SumRows<V>(ref CellCursor<V> cursor, V* matrix, int size, double transposed, Block target)
            where V : unmanaged, ILanes<V, double>
        {
            V* sums = cursor.TakeZeros(size);
            for (int row = 0; row < size; row++)
            {
                for (int column = 0; column < size; column++)
                {
                    V entry = V.Fma(V.All(transposed), matrix[row * size + column], V.All(0.5) * matrix[column * size + row]);
                    sums[row] += V.Sqrt(entry * entry);
                }
            }
            for (int component = 0; component < owner.Components; component++)
                cursor.ScatterAdd(owner.space, target.Pointer + component * owner.space.Rows, sums + component * owner.space.Element.Count);
        }

        /// <summary>Sums nodal values, a stride apart, against one hat function.</summary>
        private V Restrict<V>(V* values, int stride, int hat)
            where V : unmanaged, ILanes<V, double>
        {
            int nodes = owner.space.Element.Count, corners = owner.space.Domain.Corners;
            V sum = default;
            for (int node = 0; node < nodes; node++)
                sum = V.Fma(V.All(owner.hats.Pointer[node * corners + hat % corners]), values[(hat / corners * nodes + node) * stride], sum);
            return sum;
        }
    }
}
