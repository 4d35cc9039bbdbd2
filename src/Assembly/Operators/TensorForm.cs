using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// The weak form on one batch of cells, when its coefficients are constant in each. The few small matrices of an
/// equation are made in the cache, once for all its components and members, and applied to each.
/// </summary>
[SkipLocalsInit]
internal unsafe ref struct TensorForm<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    private readonly ref readonly FormSettings form;
    private readonly ref CellCursor<V> cursor;
    private readonly Discretization spaces;
    private readonly V* geometry;
    private readonly bool fluid;

    // The equation in hand: its first field, and its matrices or null.
    private int current;
    private V* transport, storage, gradient;

    /// <summary>The convection by a change of the velocity, while it belongs to the element in hand.</summary>
    private V* change;

    [MethodImpl(Simd.Inline)]
    public TensorForm(ref readonly FormSettings form, ref CellCursor<V> cursor)
    {
        this.form = ref form;
        this.cursor = ref cursor;
        spaces = form.Spaces;
        geometry = (V*)spaces.Domain.Geometry.Pointer(cursor.Batch);
        fluid = form.IsFluid(cursor.Batch);
    }

    private readonly bool IsHeat => current > 0;

    private readonly bool Convects => fluid && (IsHeat ? form.Terms.ConvectsHeat : form.Terms.ConvectsMomentum);

    private readonly bool Derives => form.Terms.Newton && !form.IsResidual && Convects;

    private readonly bool IsBuoyant =>
        !IsHeat && form.Terms.Buoyancy.HasValue && (form.Terms.Part == Part.Coupled || !form.Inputs.Buoyant.IsEmpty);

    private readonly V* BaseState => (V*)form.Owner.Base.Nodal.Pointer(cursor.Batch);

    /// <summary>Adds the form of x to y. Both point to where they would start if they were whole states.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(double* x, double* y)
    {
        (int first, int end) = form.FieldsIn(cursor.Batch);
        for (current = first; current < end; current += D.Value + 1)
        {
            Prepare();
            switch (spaces.SpaceOf(current).Element.Count)
            {
                case 3 when D.Value == 2: Apply<Size3>(x, y); break;
                case 4: Apply<Size4>(x, y); break;
                case 5 when D.Value == 3: Apply<Size5>(x, y); break;
                case 6 when D.Value == 2: Apply<Size6>(x, y); break;
                case 10 when D.Value == 3: Apply<Size10>(x, y); break;
            }
        }
    }

    /// <summary>Fills the leading rows and columns of a cleared matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public void Assemble(V* matrix, int size)
    {
        (int first, int end) = form.FieldsIn(cursor.Batch);
        int origin = spaces.LocalStart(form.FirstField), pressure = spaces.LocalStart(D.Value);
        int heat = spaces.LocalStart(D.Value + 1);
        for (current = first; current < end; current += D.Value + 1)
        {
            Prepare();
            int nodes = spaces.SpaceOf(current).Element.Count, start = spaces.LocalStart(current) - origin;
            for (int axis = 0; axis < (IsHeat ? 1 : D.Value) && start < size; axis++, start += nodes)
            {
                V* rows = matrix + start;
                for (int j = 0; j < nodes && transport != null; j++)
                    new Span<V>(transport + j * nodes, nodes).CopyTo(new(rows + (start + j) * size, nodes));
                for (int k = 0; k < (D.Value + 1) * nodes && gradient != null; k++)
                {
                    (int q, int i) = Math.DivRem(k, nodes);
                    V entry = gradient[axis * (D.Value + 1) * nodes + k];
                    rows[(pressure + q) * size + i] = matrix[(start + i) * size + pressure + q] = entry;
                }
                for (int j = 0; j < size - heat && IsBuoyant; j++)
                {
                    V lift = V.All(-form.Owner.Up[axis] * form.Buoyancy[0]) * CellMap<V, D>.Volume(geometry);
                    for (int i = 0; i < nodes; i++)
                        rows[(heat + j) * size + i] = lift * V.All(spaces.TensorsOf(0).Buoyancy[j * nodes + i]);
                }
                if (Derives)
                {
                    new CellTensors<V, D>(spaces, geometry).AddConvectionDerivative(
                        current, BaseState + start, cursor.Free, rows, size);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Prepare()
    {
        ref readonly Terms terms = ref form.Terms;
        CellTensors<V, D> tensors = new(spaces, geometry);
        int nodes = spaces.SpaceOf(current).Element.Count, offset = IsHeat ? form.Owner.Base.HeatOffset : 0;
        double sigma = form.IsResidual ? 0 : terms.Sigma, weight = IsHeat ? terms.Capacity : terms.Inertia;
        double smoothing = IsHeat ? terms.Smoothing : terms.Inertia * terms.Smoothing;
        double diffusion = IsHeat ? terms.Conduction : terms.Viscosity;
        V mass = IsHeat ? V.All(weight) * CellMap<V, D>.Capacity(geometry) : V.All(weight);
        V diffusivity = IsHeat ? V.All(diffusion) * CellMap<V, D>.Conductivity(geometry) : V.All(diffusion);
        transport = Convects ? (V*)form.Owner.Base.Convection!.Pointer(cursor.Batch) + offset : null;
        storage = gradient = null;
        change = offset > 0 ? null : change;
        bool diffuses = diffusion != 0 || sigma * smoothing != 0;
        if (diffuses || sigma * weight != 0)
        {
            V* sum = cursor.Take(nodes * nodes);
            tensors.Symmetric(
                current, V.All(sigma) * mass, diffusivity + V.All(sigma * smoothing), diffuses, transport, cursor.Free,
                sum);
            transport = sum;
        }
        if (!form.Inputs.Rate.IsEmpty)
        {
            storage = cursor.Take(nodes * nodes);
            tensors.Symmetric(current, mass, V.All(smoothing), smoothing != 0, null, cursor.Free, storage);
        }
        if (!IsHeat && (terms.Part & Part.Pressure) != 0)
        {
            gradient = cursor.Take(D.Value * (D.Value + 1) * nodes);
            tensors.Gradient(cursor.Free, gradient);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Apply<N>(double* x, double* y)
        where N : struct, ISize
    {
        if (cursor.Width == 1)
            Apply<N, CellLanes<V>>(x, y);
        else if (cursor.Width == V.Count)
            Apply<N, MemberLanes<V, Size1>>(x, y);
        else
            Apply<N, MemberLanes<V, Size2>>(x, y);
    }

    /// <summary>
    /// Each term goes through the whole batch in turn, so that its loop is short and has the registers to itself.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Apply<N, A>(double* x, double* y)
        where N : struct, ISize
        where A : struct, IAccess<V>
    {
        ref readonly ResidualInputs inputs = ref form.Inputs;
        int components = IsHeat ? 1 : D.Value;
        nint start = (nint)spaces.Start(current) * A.Width, stride = (nint)spaces.Start(1) * A.Width;
        bool fluctuates = Convects && !inputs.Explicit.IsEmpty;
        if ((fluctuates || Derives) && change == null)
            FindChange<A>(fluctuates ? inputs.Explicit.Pointer : x, fluctuates);
        V* free = cursor.Free;
        int* nodes = cursor.NodesOf(spaces.SpaceOf(current));
        BatchSums<V, N, A> sums = new(cursor.Take(components * A.Width * N.Value), components, nodes, stride);
        if (storage != null)
            sums.AddProducts(storage, inputs.Rate.Pointer + start);
        if (fluctuates)
            sums.AddOwnProducts(change, inputs.Explicit.Pointer + start);
        else if (Derives)
            sums.AddOwnProducts(change, BaseState + spaces.LocalStart(current));
        if (IsBuoyant)
        {
            AddBuoyancy(
                ref sums, (inputs.Buoyant.IsEmpty ? x : inputs.Buoyant.Pointer)
                    + (nint)spaces.Start(D.Value + 1) * A.Width);
        }
        if ((IsHeat ? inputs.Heating : inputs.Force) is { } sources)
            AddSources(ref sums, sources, IsHeat ? -1 : -inputs.ForceFactor);
        if (gradient == null)
            sums.Finish(transport, x + start, y + start);
        else
            sums.Finish<D>(transport, gradient, cursor.NodesOf(spaces.Pressure), x, y);
        cursor.Free = free;
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddBuoyancy<N, A>(ref BatchSums<V, N, A> sums, double* temperature)
        where N : struct, ISize
        where A : struct, IAccess<V>
    {
        int count = spaces.Temperature.Element.Count;
        int* nodes = cursor.NodesOf(spaces.Temperature);
        double* table = spaces.TensorsOf(0).Buoyancy;
        V* warmth = cursor.Free;
        ReadOnlySpan<double> up = form.Owner.Up;
        do
        {
            Nodal<V, N>.Zero(out Nodal<V, N> product);
            for (int j = 0; j < count; j++)
            {
                product.Add<Table<V>>(
                    table + j * N.Value, A.Load(temperature + cursor.Member, nodes + cursor.Lane + j * V.Count));
            }
            product.Store(warmth);
            V lift = A.At((double*)geometry + cursor.Lane, D.Value * D.Value) * cursor.Load(form.Buoyancy);
            for (int axis = 0; axis < D.Value; axis++)
            {
                if (up[axis] != 0)
                    sums.Add(cursor.Position, axis, warmth, V.All(-up[axis]) * lift);
            }
        }
        while (cursor.Advance());
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddSources<N, A>(ref BatchSums<V, N, A> sums, CellData sources, double factor)
        where N : struct, ISize
        where A : struct, IAccess<V>
    {
        int points = spaces.Rule.Count;
        double* tests = spaces.BasisOf(current).Test;
        V* load = cursor.Take(N.Value), free = cursor.Free;
        do
        {
            V* values = cursor.Load(sources);
            V volume = A.At((double*)geometry + cursor.Lane, D.Value * D.Value);
            for (int axis = 0; axis < (IsHeat ? 1 : D.Value); axis++)
            {
                CellTensors<V, D>.Contract(
                    N.Value, tests, 1, 0, values + axis * points, points, (D.Value + 1) * N.Value, null, load);
                sums.Add(cursor.Position, axis, load, V.All(factor) * volume);
            }
            cursor.Free = free;
        }
        while (cursor.Advance());
    }

    /// <summary>
    /// At each position, the convection by the velocity in a state, or by its difference from the convecting one.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void FindChange<A>(double* state, bool subtractsBase)
        where A : struct, IAccess<V>
    {
        int winds = spaces.Velocity.Element.Count, nodes = spaces.SpaceOf(current).Element.Count;
        int* indices = cursor.NodesOf(spaces.Velocity);
        nint stride = (nint)spaces.Start(1) * A.Width;
        change = cursor.Take(A.Width * nodes * nodes);
        V* own = cursor.Free, velocity = own + D.Value * D.Value + 1, spare = velocity + D.Value * winds;
        double* mean = subtractsBase ? (double*)BaseState : null;
        CellTensors<V, D> tensors = new(spaces, own);
        do
        {
            int lane = cursor.Lane;
            for (int i = 0; i <= D.Value * D.Value && cursor.Member == 0; i++)
                own[i] = A.At((double*)geometry + lane, i);
            for (int axis = 0, k = 0; axis < D.Value; axis++)
            {
                double* field = state + axis * stride + cursor.Member;
                for (int node = 0; node < winds; node++, k++)
                {
                    velocity[k] = A.Load(field, indices + lane + node * V.Count)
                        - (mean == null ? default : A.At(mean + lane, k));
                }
            }
            tensors.Convection(current, velocity, spare, change + cursor.Position * nodes * nodes);
        }
        while (cursor.Advance());
    }
}
