using System.Runtime.CompilerServices;
using Plume.Assembly.Spaces;
using Plume.Kernels;

namespace Plume.Assembly.Operators;

/// <summary>
/// The weak form on one batch of cells, when its coefficients are constant in each. The few small matrices of an equation are made
/// in the cache, once for all its components and members, and applied to each.
/// </summary>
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
        int origin = spaces.LocalStart(form.FirstField), pressure = spaces.LocalStart(D.Value), heat = spaces.LocalStart(D.Value + 1);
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
                    rows[(pressure + q) * size + i] = matrix[(start + i) * size + pressure + q] = gradient[axis * (D.Value + 1) * nodes + k];
                }
                for (int j = 0; j < size - heat && IsBuoyant; j++)
                {
                    for (int i = 0; i < nodes; i++)
                        rows[(heat + j) * size + i] = Lift<PerLane<V>>(axis) * V.All(spaces.TensorsOf(0).Buoyancy[j * nodes + i]);
                }
                if (Derives)
                    new CellTensors<V, D>(spaces, geometry).AddConvectionDerivative(current, BaseState + start, cursor.Free, rows, size);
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
        double smoothing = IsHeat ? terms.Smoothing : terms.Inertia * terms.Smoothing, diffusion = IsHeat ? terms.Conduction : terms.Viscosity;
        V mass = IsHeat ? V.All(weight) * CellMap<V, D>.Capacity(geometry) : V.All(weight);
        V diffusivity = IsHeat ? V.All(diffusion) * CellMap<V, D>.Conductivity(geometry) : V.All(diffusion);
        transport = Convects ? (V*)form.Owner.Base.Convection!.Pointer(cursor.Batch) + offset : null;
        for (int i = 0; i < nodes * nodes && transport != null; i += 4)
            Simd.Prefetch(transport + form.Owner.Base.Convection!.Count + i, 4 * sizeof(V));
        storage = gradient = null;
        change = offset > 0 ? null : change;
        bool diffuses = diffusion != 0 || sigma * smoothing != 0;
        if (diffuses || sigma * weight != 0)
        {
            V* sum = cursor.Take(nodes * nodes);
            tensors.Symmetric(current, V.All(sigma) * mass, diffusivity + V.All(sigma * smoothing), diffuses, transport, cursor.Free, sum);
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
            Apply<N, PerLane<V>>(x, y);
        else
            Apply<N, OneLane<V>>(x, y);
    }

    [MethodImpl(Simd.Hot)]
    private void Apply<N, E>(double* x, double* y)
        where N : struct, ISize
        where E : struct, IEntries<V>
    {
        int components = IsHeat ? 1 : D.Value;
        int* nodes = cursor.NodesOf(spaces.SpaceOf(current)), corners = gradient == null ? null : cursor.NodesOf(spaces.Pressure);
        nint width = cursor.Width, start = spaces.Start(current) * width, stride = spaces.Start(1) * width, pressureStart = D.Value * stride;
        bool adds = form.IsResidual || Derives || IsBuoyant;
        V* values = cursor.Take(N.Value), result = cursor.Take(D.Value * N.Value), pressure = cursor.Take(D.Value + 1), divergence = cursor.Take(D.Value + 1);
        do
        {
            int lane = cursor.Lane;
            if (adds)
                FindOtherTerms<N, E>(x, result);
            if (corners != null)
                cursor.Gather(corners, D.Value + 1, x + pressureStart, pressure);
            for (int axis = 0; axis < components; axis++)
            {
                cursor.Gather(nodes, N.Value, x + start + axis * stride, values);
                Nodal<V, N> sums = adds ? new(result + axis * N.Value) : default;
                if (transport != null)
                    sums.AddProduct<E>((double*)transport + lane, N.Value * V.Count, values, N.Value);
                if (corners != null)
                {
                    double* column = (double*)(gradient + axis * (D.Value + 1) * N.Value) + lane;
                    Nodal<V, N> velocity = new(values);
                    for (int q = 0; q <= D.Value; q++, column += N.Value * V.Count)
                    {
                        sums.Add<E>(column, pressure[q]);
                        divergence[q] = velocity.Dot<E>(column) + (axis == 0 ? default : divergence[q]);
                    }
                }
                sums.Store(values);
                cursor.ScatterAdd(nodes, N.Value, y + start + axis * stride, values);
            }
            if (corners != null)
                cursor.ScatterAdd(corners, D.Value + 1, y + pressureStart, divergence);
        }
        while (cursor.Advance());
    }

    /// <summary>For each component: the rate of change, buoyancy, sources, and convection by a change of the velocity.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindOtherTerms<N, E>(double* x, V* result)
        where N : struct, ISize
        where E : struct, IEntries<V>
    {
        ref readonly ResidualInputs inputs = ref form.Inputs;
        bool fluctuates = Convects && !inputs.Explicit.IsEmpty;
        if (fluctuates || (Derives && change == null))
            FindChange(fluctuates ? inputs.Explicit.Pointer : x, fluctuates);
        V* free = cursor.Free, values = cursor.Take(2 * N.Value), warmth = IsBuoyant ? values + N.Value : null;
        if (warmth != null)
        {
            double* state = inputs.Buoyant.IsEmpty ? x : inputs.Buoyant.Pointer;
            cursor.Gather(spaces.Temperature, state + (nint)spaces.Start(D.Value + 1) * cursor.Width, values);
            CellTensors<V, D>.Contract(N.Value, spaces.TensorsOf(0).Buoyancy, 1, 0, values, spaces.Temperature.Element.Count, N.Value, null, warmth);
        }
        V* sources = (IsHeat ? inputs.Heating : inputs.Force) is { } data ? cursor.Load(data) : null;
        int* nodes = cursor.NodesOf(spaces.SpaceOf(current));
        for (int axis = 0; axis < (IsHeat ? 1 : D.Value); axis++, result += N.Value)
        {
            nint start = (nint)spaces.Start(current + axis) * cursor.Width;
            Nodal<V, N> sums = default;
            if (storage != null)
            {
                cursor.Gather(nodes, N.Value, inputs.Rate.Pointer + start, values);
                sums.AddProduct<E>((double*)storage + cursor.Lane, N.Value * V.Count, values, N.Value);
            }
            if (fluctuates)
                cursor.Gather(nodes, N.Value, inputs.Explicit.Pointer + start, values);
            if (fluctuates || Derives)
                sums.AddProduct<PerLane<V>>((double*)change, N.Value * V.Count, fluctuates ? values : BaseState + spaces.LocalStart(current + axis), N.Value);
            if (warmth != null)
                sums.Add<PerLane<V>>((double*)warmth, Lift<E>(axis));
            for (int q = 0, points = sources == null ? 0 : spaces.Rule.Count; q < points; q++)
                sums.Add<Table<V>>(spaces.BasisOf(current).Test + q * (D.Value + 1) * N.Value, Volume<E>() * V.All(IsHeat ? -1 : -inputs.ForceFactor) * *sources++);
            sums.Store(result);
        }
        cursor.Free = free;
    }

    /// <summary>The convection by the velocity in a state, or by its difference from the convecting one.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindChange(double* state, bool subtractsBase)
    {
        int winds = spaces.Velocity.Element.Count;
        change = change != null ? change : cursor.Take(winds * winds);
        V* free = cursor.Free, velocity = cursor.Take(D.Value * winds);
        for (int axis = 0; axis < D.Value; axis++)
            cursor.Gather(cursor.NodesOf(spaces.Velocity), winds, state + (nint)spaces.Start(axis) * cursor.Width, velocity + axis * winds);
        double* mean = (double*)BaseState + cursor.Lane;
        for (int k = 0; k < D.Value * winds && subtractsBase; k++)
            velocity[k] -= cursor.Width == 1 ? PerLane<V>.At(mean, k) : OneLane<V>.At(mean, k);
        CellTensors<V, D> tensors = new(spaces, cursor.Load(spaces.Domain.Geometry));
        tensors.Convection(current, velocity, cursor.Free, change);
        cursor.Free = free;
    }

    [MethodImpl(Simd.Inline)]
    private readonly V Volume<E>()
        where E : struct, IEntries<V> => E.At((double*)geometry + cursor.Lane, D.Value * D.Value);

    [MethodImpl(Simd.Inline)]
    private readonly V Lift<E>(int axis)
        where E : struct, IEntries<V> => V.All(-form.Owner.Up[axis]) * Volume<E>() * cursor.Load(form.Buoyancy);
}
