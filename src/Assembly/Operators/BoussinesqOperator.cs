using Plume.Assembly.Spaces;
using Plume.Kernels;

namespace Plume.Assembly.Operators;

/// <summary>
/// The weak form of <see cref="Terms"/> as a matrix-free operator, a residual and cell matrices. All three run the same
/// <see cref="CellForm{V, D}"/>, so they cannot disagree. It knows nothing of boundary conditions.
/// </summary>
internal sealed unsafe class BoussinesqOperator
{
    private readonly BlockMath math;
    private readonly CellLoop everywhere;

    /// <param name="newton">Whether <see cref="Terms.Newton"/> will be used.</param>
    public BoussinesqOperator(Discretization spaces, bool newton, BlockMath math, Team team, Arena arena)
    {
        Spaces = spaces;
        this.math = math;
        everywhere = new(spaces, Enumerable.Range(0, spaces.Domain.Batches), team, arena);
        int batches = spaces.Domain.FluidBatches, field = spaces.Rule.Count * spaces.Domain.Corners;
        Wind = new(arena, batches, field);
        BaseState = newton ? new(arena, batches, (spaces.Dimension + 1) * field) : null;
        StrongResidual = newton ? new(arena, batches, spaces.Rule.Count) : null;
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

    /// <summary>At each point ½∇·a, then a.</summary>
    public CellData Wind { get; }

    /// <summary>The velocity components and the temperature that Newton's terms are taken at.</summary>
    public CellData? BaseState { get; }

    /// <summary>The heat equation's residual at the points, kept by <see cref="Residual"/> for the derivative of SUPG.</summary>
    public CellData? StrongResidual { get; }

    /// <summary>Takes the convecting velocity, and the point of Newton's derivatives, from one member's state.</summary>
    public void Linearize(Block state)
    {
        state.Require(Spaces.Rows, 1);
        everywhere.Run(new Linearization(this, state), 1);
    }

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
        Require(inputs.Force, Spaces.Domain.FluidBatches, Spaces.Dimension * points * PerPoint(inputs.Force, Spaces.Dimension), x.Width);
        Require(inputs.Heating, Spaces.Domain.Batches, points * PerPoint(inputs.Heating, 1), x.Width);
        Evaluate(terms, x, inputs, y, cells ?? everywhere);
    }

    /// <summary>Finds each cell's matrix, by applying the form to unit vectors.</summary>
    public void Assemble(in Terms terms, CellMatrices matrices)
    {
        Validate(terms, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrices.Size, Spaces.LocalSizeOf(terms.Part));
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrices.Cells, Spaces.SlotsOf(terms.Part));
        everywhere.Run(new CellAssembly(new(this, terms, null), matrices), 1);
    }

    /// <summary>The kernels read cell data unchecked.</summary>
    private static void Require(CellData? data, int batches, int count, int width)
    {
        if (data is not null && (data.Batches < batches || data.Count != count || (data.Members > 1 && data.Members < width)))
            throw new ArgumentException($"Cell data must hold {count} numbers in each of {batches} batches, for 1 or {width} members.");
    }

    private void Validate(in Terms terms, int width)
    {
        if (terms.Part is not (Part.Velocity or Part.Flow or Part.Heat or Part.Coupled))
            throw new ArgumentException("The form covers the velocity, the flow, the heat or all of them.", nameof(terms));
        Require(UpField, Spaces.Domain.FluidBatches, Spaces.Dimension * Spaces.Rule.Count, width);
        Require(Viscosity, Spaces.Domain.FluidBatches, 2 * Spaces.Rule.Count, width);
        if (terms.Newton && (BaseState is null || width != 1 || terms.Part != Part.Coupled))
            throw new ArgumentException("Newton's terms need the coupled part of one member, and room for its state.", nameof(terms));
    }

    private void Evaluate(in Terms terms, Block x, in ResidualInputs? inputs, Block y, CellLoop cells)
    {
        Validate(terms, x.Width);
        x.Require(Spaces.RowsOf(terms.Part), y.Width);
        y.Require(x.Rows, x.Width);
        math.Clear(y);
        long skipped = (long)Spaces.StartOf(terms.Part) * x.Width;
        cells.Run(new Action(new(this, terms, inputs), x.Pointer - skipped, y.Pointer - skipped), x.Width);
    }

    /// <param name="x">Where the input would start if it were a whole state.</param>
    private readonly struct Action(FormSettings form, double* x, double* y) : ICellKernel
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
                cursor.Gather(spaces.SpaceOf(field), x + (nint)spaces.Start(field) * cursor.Width, input + spaces.LocalStart(field));
            new CellForm<V, D>(in form, ref cursor).Apply(input, output);
            for (int field = first; field < end; field++)
                cursor.ScatterAdd(spaces.SpaceOf(field), y + (nint)spaces.Start(field) * cursor.Width, output + spaces.LocalStart(field));
        }
    }

    private readonly struct CellAssembly(FormSettings form, CellMatrices matrices) : ICellKernel
    {
        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            Discretization spaces = form.Spaces;
            (int first, int end) = form.FieldsIn(cursor.Batch);
            if (first >= end)
                return;
            V* input = cursor.TakeZeros(spaces.LocalStart(end)), output = cursor.TakeZeros(spaces.LocalStart(end));
            int offset = spaces.LocalStart(form.FirstField);
            CellForm<V, D> cell = new(in form, ref cursor);
            V* free = cursor.Free;
            for (int unknown = spaces.LocalStart(first); unknown < spaces.LocalStart(end); unknown++, cursor.Free = free)
            {
                input[unknown] = V.All(1);
                cell.Apply(input, output);
                input[unknown] = default;
                matrices.StoreColumn(cursor.Batch, unknown - offset, output + offset);
            }
        }
    }

    private readonly struct Linearization(BoussinesqOperator owner, Block state) : ICellKernel
    {
        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            Discretization spaces = owner.Spaces;
            if (cursor.Batch >= spaces.Domain.FluidBatches)
                return;
            CellFields<V, D> fields = new(spaces, ref cursor);
            V* points = owner.BaseState is null ? cursor.Take(D.Value * fields.Length) : cursor.Load(owner.BaseState);
            fields.Sample(state, 0, D.Value, points, gradients: true);
            if (owner.BaseState is not null)
                fields.Sample(state, spaces.TemperatureField, 1, points + D.Value * fields.Length, gradients: true);
            Pointwise<V, D>.ToWind(points, fields.Length, cursor.Load(owner.Wind));
        }
    }
}

/// <summary>One evaluation's terms and inputs.</summary>
internal readonly struct FormSettings
{
    public readonly BoussinesqOperator Owner;
    public readonly Discretization Spaces;
    public readonly Terms Terms;
    public readonly ResidualInputs Inputs;
    public readonly PerMember Buoyancy;
    public readonly bool IsResidual;
    public readonly int FirstField;
    private readonly int endField;
    private readonly int fluidBatches;

    public FormSettings(BoussinesqOperator owner, in Terms terms, in ResidualInputs? inputs)
    {
        Owner = owner;
        Spaces = owner.Spaces;
        Terms = terms;
        Inputs = inputs.GetValueOrDefault();
        Buoyancy = terms.Buoyancy.GetValueOrDefault();
        IsResidual = inputs.HasValue;
        (FirstField, endField) = Spaces.FieldsOf(terms.Part);
        fluidBatches = Spaces.Domain.FluidBatches;
    }

    public bool IsFluid(int batch) => batch < fluidBatches;

    public (int First, int End) FieldsIn(int batch) => (IsFluid(batch) ? FirstField : Spaces.TemperatureField, endField);
}
