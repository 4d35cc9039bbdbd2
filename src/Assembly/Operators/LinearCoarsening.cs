namespace Plume.Assembly;

/// <summary>
/// What multigrid needs to know of the velocity's or the temperature's matrix, without ever storing it: the size of its
/// rows, and its restriction to the linear element.
/// </summary>
internal sealed unsafe class LinearCoarsening
{
    private readonly BoussinesqOperator form;
    private readonly Space space;
    private readonly Buffer<double> hats;
    private readonly CellData diffusivities;

    /// <param name="components">1, or all of the velocity's if the form couples them.</param>
    public LinearCoarsening(BoussinesqOperator form, Part part, int components, Arena arena)
    {
        this.form = form;
        Components = components;
        space = form.Spaces.SpaceOf(form.Spaces.FieldsOf(part).First);
        hats = arena.Copy<double>([.. space.Element.Nodes.SelectMany(barycentric => barycentric)]);
        Linear = new(arena, space.Slots, components * space.Domain.Corners, Precision.Double);
        Thin = new(space, arena);
        diffusivities = new(arena, space.Slots / Simd.Doubles, 1);
        Symmetric = arena.Block(components * space.Rows);
        Skew = arena.Block(components * space.Rows);
    }

    public int Components { get; }

    /// <summary>The cell matrices between the vertices' hat functions, by component.</summary>
    public CellMatrices Linear { get; }

    public ThinCells Thin { get; }

    /// <summary>
    /// Each row's sum of magnitudes in the symmetric parts of the cell matrices, less the diffusion across thin cells.
    /// </summary>
    public Block Symmetric { get; }

    /// <summary>The same in their skew parts.</summary>
    public Block Skew { get; }

    /// <summary>As of the last update. Where it varies within the cell, that at one point.</summary>
    public double Diffusivity(int slot) => diffusivities[slot, 0];

    public void Update(in Terms terms)
    {
        CellData? viscosity = terms.Stress ? form.Viscosity : null;
        for (int slot = 0; slot < space.Slots && Thin.Springs.Count > 0; slot++)
        {
            diffusivities[slot, 0] = terms.Part == Part.Heat
                ? terms.Conduction * space.Domain.MaterialOf(slot).Conductivity
                : terms.Viscosity * (viscosity?[slot, 0] ?? 1);
        }

        Symmetric.Span.Clear();
        Skew.Span.Clear();
        form.Assemble(terms, new Reduction(this));
    }

    private readonly struct Reduction(LinearCoarsening owner) : ICellMatrixSink
    {
        public int Size => owner.Components * owner.space.Element.Count;

        public void Use<V>(ref CellCursor<V> cursor, V* matrix)
            where V : unmanaged, ILanes<V>
        {
            int size = Size;
            V* input = cursor.Take(size), output = cursor.Take(size);
            for (int column = 0; column < owner.Linear.Size; column++)
            {
                for (int row = 0; row < size; row++)
                    input[row] = Restrict(matrix + row, size, column);
                for (int row = 0; row < owner.Linear.Size; row++)
                    output[row] = Restrict(input, 1, row);
                owner.Linear.StoreColumn(cursor.Batch, column, output);
            }

            owner.Thin.Subtract(cursor.Batch, *cursor.Load(owner.diffusivities), matrix, size);
            SumRows(ref cursor, matrix, size, 0.5, owner.Symmetric);
            SumRows(ref cursor, matrix, size, -0.5, owner.Skew);
        }

        private void SumRows<V>(ref CellCursor<V> cursor, V* matrix, int size, double transposed, Block target)
            where V : unmanaged, ILanes<V>
        {
            V* sums = cursor.Take(size);
            new Span<V>(sums, size).Clear();
            for (int row = 0; row < size; row++)
            {
                for (int column = 0; column < size; column++)
                {
                    sums[row] += V.Abs(V.Fma(
                        V.Of(transposed), matrix[row * size + column], V.Of(0.5) * matrix[column * size + row]));
                }
            }
            for (int component = 0; component < owner.Components; component++)
            {
                cursor.ScatterAdd(
                    owner.space, target.Pointer + component * owner.space.Rows,
                    sums + component * owner.space.Element.Count);
            }
        }

        /// <summary>Sums nodal values, a stride apart, against one hat function.</summary>
        private V Restrict<V>(V* values, int stride, int hat)
            where V : unmanaged, ILanes<V>
        {
            int nodes = owner.space.Element.Count, corners = owner.space.Domain.Corners;
            (int component, int corner) = Math.DivRem(hat, corners);
            V sum = default;
            for (int node = 0; node < nodes; node++)
            {
                sum = V.Fma(
                    V.At(owner.hats.Pointer, node * corners + corner), values[(component * nodes + node) * stride],
                    sum);
            }
            return sum;
        }
    }
}
