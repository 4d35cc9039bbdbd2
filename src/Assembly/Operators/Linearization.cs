namespace Plume.Assembly;

/// <summary>The state that a form is linearised about, in each shape that its kernels have asked for.</summary>
internal sealed unsafe class Linearization(Discretization spaces, CellLoop cells, Arena arena)
{
    /// <summary>Each fluid cell's unknowns.</summary>
    public CellData Nodal { get; } = new(arena, spaces.Domain.FluidBatches, spaces.LocalStart(spaces.Fields));

    /// <summary>b(a, φⱼ, φᵢ) on the velocity's element, and after it on the temperature's if that differs.</summary>
    public CellData? Convection { get; private set; }

    /// <summary>At each point ½∇·a, then a.</summary>
    public CellData? Wind { get; private set; }

    /// <summary>The velocity components and the temperature at the points.</summary>
    public CellData? Points { get; private set; }

    /// <summary>
    /// The heat equation's residual at the points, which a residual keeps for the derivative of SUPG.
    /// </summary>
    public CellData? StrongResidual { get; private set; }

    /// <summary>Where the temperature's matrix starts in <see cref="Convection"/>.</summary>
    public int HeatOffset { get; } =
        spaces.Velocity.Element == spaces.Temperature.Element
            ? 0
            : spaces.Velocity.Element.Count * spaces.Velocity.Element.Count;

    public void Set(Block state)
    {
        state.Require(spaces.Rows, 1);
        cells.Run(new Update(this, spaces, state), 1);
    }

    public void Prepare(bool onPoints, bool newton)
    {
        if (onPoints ? Wind is not null && (Points is not null || !newton) : Convection is not null)
            return;
        int batches = spaces.Domain.FluidBatches, field = spaces.Rule.Count * spaces.Domain.Corners;
        if (onPoints)
        {
            Wind ??= new(arena, batches, field);
        }
        else
        {
            Convection =
                new(arena, batches, HeatOffset + spaces.Temperature.Element.Count * spaces.Temperature.Element.Count);
        }
        if (onPoints && newton)
        {
            Points = new(arena, batches, (spaces.Dimension + 1) * field);
            StrongResidual = new(arena, batches, spaces.Rule.Count);
        }
        cells.Run(new Update(this, spaces, default), 1);
    }

    /// <param name="state">Empty to keep the nodal values.</param>
    private readonly struct Update(Linearization owner, Discretization spaces, Block state) : ICellKernel
    {
        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            if (cursor.Batch >= owner.Nodal.Batches)
                return;
            V* nodal = cursor.Load(owner.Nodal);
            for (int field = 0; field < spaces.Fields && !state.IsEmpty; field += field == D.Value - 1 ? 2 : 1)
            {
                cursor.Gather(
                    spaces.SpaceOf(field), state.Pointer + spaces.Start(field), nodal + spaces.LocalStart(field));
            }
            CellFields<V, D> fields = new(spaces, ref cursor);
            if (owner.Convection is not null)
            {
                CellTensors<V, D> tensors = new(spaces, fields.Geometry);
                tensors.Convection(0, nodal, cursor.Free, cursor.Load(owner.Convection));
                if (owner.HeatOffset > 0)
                {
                    tensors.Convection(
                        D.Value + 1, nodal, cursor.Free, cursor.Load(owner.Convection) + owner.HeatOffset);
                }
            }
            if (owner.Wind is null)
                return;
            V* points = fields.Interpolate(nodal, 0, D.Value, gradients: true);
            Pointwise<V, D>.ToWind(points, fields.Length, cursor.Load(owner.Wind));
            if (owner.Points is null)
                return;

            // The temperature lands next to the velocity.
            fields.Interpolate(nodal, D.Value + 1, 1, gradients: true);
            new Span<V>(points, owner.Points.Count).CopyTo(new(cursor.Load(owner.Points), owner.Points.Count));
        }
    }
}
