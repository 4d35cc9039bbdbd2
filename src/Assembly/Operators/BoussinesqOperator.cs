namespace Plume.Assembly;

/// <summary>
/// The weak form of <see cref="Terms"/> as a matrix-free operator, a residual and cell matrices. Terms with constant
/// coefficients run on reference tensors, in <see cref="TensorForm{V, D}"/>; a form with any other runs on quadrature
/// points, in <see cref="CellForm{V, D}"/>. It knows nothing of boundary conditions.
/// </summary>
internal sealed unsafe class BoussinesqOperator
{
    private readonly BlockMath math;
    private readonly CellLoop everywhere;

    public BoussinesqOperator(Discretization spaces, BlockMath math, Team team, Arena arena)
    {
        Spaces = spaces;
        this.math = math;
        everywhere = new(spaces, Enumerable.Range(0, spaces.Domain.Batches), team, arena);
        Base = new(spaces, everywhere, arena);
        Up = new double[spaces.Dimension];
    }

    public Discretization Spaces { get; }

    public CellLoop Everywhere => everywhere;

    /// <summary>e, when it is the same everywhere.</summary>
    public double[] Up { get; set; }

    /// <summary>e by component, then point.</summary>
    public CellData? UpField { get; set; }

    /// <summary>η at each point, then dη/dT. Null is 1.</summary>
    public CellData? Viscosity { get; set; }

    public Linearization Base { get; }

    /// <summary>
    /// Takes the convecting velocity, and the point of Newton's derivatives, from one member's state.
    /// </summary>
    public void Linearize(Block state) => Base.Set(state);

    /// <summary>y = A x, on the rows of the terms' part.</summary>
    public void Apply(in Terms terms, Block x, Block y) => Evaluate(terms, x, null, y, everywhere);

    /// <summary>The form at x, less its sources, on the rows of the terms' part.</summary>
    /// <param name="cells">Where only some rows are wanted, a loop over the cells around them.</param>
    public void Residual(in Terms terms, Block x, in ResidualInputs inputs, Block y, CellLoop? cells = null)
    {
        foreach (Block state in (ReadOnlySpan<Block>)[inputs.Rate, inputs.Buoyant, inputs.Explicit])
            state.RequireUnlessEmpty(Spaces.Rows, x.Width);
        int points = Spaces.Rule.Count, corners = Spaces.Domain.Corners;
        int PerPoint(CellData? sources, int components) => sources?.Count == components * points ? 1 : corners;
        Require(
            inputs.Force, Spaces.Domain.FluidBatches,
            Spaces.Dimension * points * PerPoint(inputs.Force, Spaces.Dimension), x.Width);
        Require(inputs.Heating, Spaces.Domain.Batches, points * PerPoint(inputs.Heating, 1), x.Width);
        Evaluate(terms, x, inputs, y, cells ?? everywhere);
    }

    /// <summary>Finds each cell's matrix.</summary>
    public void Assemble(in Terms terms, CellMatrices matrices)
    {
        Validate(terms, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrices.Size, Spaces.LocalSizeOf(terms.Part));
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrices.Cells, Spaces.SlotsOf(terms.Part));
        Assemble(terms, new Storage(matrices));
    }

    /// <summary>Hands the matrices of each batch to a sink.</summary>
    public void Assemble<TSink>(in Terms terms, TSink sink)
        where TSink : struct, ICellMatrixSink =>
            everywhere.Run(new CellAssembly<TSink>(new(this, terms, null), sink), 1);

    /// <summary>The kernels read cell data unchecked.</summary>
    private static void Require(CellData? data, int batches, int count, int width)
    {
        if (data is not null
            && (data.Batches < batches || data.Count != count || (data.Members > 1 && data.Members < width)))
        {
            throw new ArgumentException(
                $"Cell data must hold {count} numbers in each of {batches} batches, for 1 or {width} members.");
        }
    }

    private void Validate(in Terms terms, int width)
    {
        if (terms.Part is not (Part.Velocity or Part.Flow or Part.Heat or Part.Coupled))
        {
            throw new ArgumentException(
                "The form covers the velocity, the flow, the heat or all of them.", nameof(terms));
        }
        Require(UpField, Spaces.Domain.FluidBatches, Spaces.Dimension * Spaces.Rule.Count, width);
        Require(Viscosity, Spaces.Domain.FluidBatches, 2 * Spaces.Rule.Count, width);
        if (terms.Newton && (width != 1 || terms.Part != Part.Coupled))
            throw new ArgumentException("Newton's terms need the coupled part of one member.", nameof(terms));
    }

    private void Evaluate(in Terms terms, Block x, in ResidualInputs? inputs, Block y, CellLoop cells)
    {
        Validate(terms, x.Width);
        x.Require(Spaces.RowsOf(terms.Part), y.Width);
        y.Require(x.Rows, x.Width);
        math.Clear(y);
        long skipped = (long)Spaces.StartOf(terms.Part) * x.Width;
        FormSettings form = new(this, terms, inputs);
        if (form.OnPoints)
            cells.Run(new PointAction(form, x.Pointer - skipped, y.Pointer - skipped), x.Width);
        else
            cells.Run(new TensorAction(form, x.Pointer - skipped, y.Pointer - skipped), x.Width);
    }

    /// <param name="x">Where the input would start if it were a whole state.</param>
    private readonly struct PointAction(FormSettings form, double* x, double* y) : ICellKernel
    {
        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            Discretization spaces = form.Spaces;
            (int first, int end) = form.FieldsIn(cursor.Batch);
            if (first >= end)
                return;
            V* input = cursor.Take(spaces.LocalStart(end)), output = cursor.Take(spaces.LocalStart(end));
            for (int field = first; field < end; field++)
            {
                cursor.Gather(
                    spaces.SpaceOf(field), x + (nint)spaces.Start(field) * cursor.Width,
                    input + spaces.LocalStart(field));
            }
            new CellForm<V, D>(in form, ref cursor).Apply(input, output);
            for (int field = first; field < end; field++)
            {
                cursor.ScatterAdd(
                    spaces.SpaceOf(field), y + (nint)spaces.Start(field) * cursor.Width,
                    output + spaces.LocalStart(field));
            }
        }
    }

    private readonly struct TensorAction(FormSettings form, double* x, double* y) : ICellKernel
    {
        public static bool Advances => true;

        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize => new TensorForm<V, D>(in form, ref cursor).Apply(x, y);
    }

    private readonly struct Storage(CellMatrices matrices) : ICellMatrixSink
    {
        public int Size => matrices.Size;

        public void Use<V>(ref CellCursor<V> cursor, V* matrix)
            where V : unmanaged, ILanes<V, double>
        {
            for (int column = 0; column < Size; column++)
                matrices.StoreColumn(cursor.Batch, column, matrix + column * Size);
        }
    }
}
