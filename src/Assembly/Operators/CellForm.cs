using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// The weak form on the cells under a cursor. Each velocity component and the temperature is one
/// <see cref="Transport{V, D}"/> integral; whatever else acts on it is first summed at the points, as its extra source
/// and flux.
/// </summary>
internal unsafe ref struct CellForm<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    private readonly ref readonly FormSettings form;
    private readonly ref CellCursor<V> cursor;
    private readonly CellFields<V, D> fields;
    private readonly bool fluid;
    private readonly V* wind;
    private V* velocity;
    private V* temperature;

    /// <summary>
    /// The change of the convecting velocity: the unknown one in Newton's terms, or a member's fluctuation.
    /// </summary>
    private V* windChange;

    private V* explicitVelocity;

    [MethodImpl(Simd.Inline)]
    public CellForm(ref readonly FormSettings form, ref CellCursor<V> cursor)
    {
        this.form = ref form;
        this.cursor = ref cursor;
        fields = new(form.Spaces, ref cursor);
        fluid = form.IsFluid(cursor.Batch);
        wind = fluid && form.Convects ? cursor.Load(form.Owner.Base.Wind!) : null;
    }

    private readonly int Length => fields.Length;

    private readonly bool Derives => form.Terms.Newton && !form.IsResidual && fluid;

    /// <summary>Both arrays hold all of a cell's unknowns, of which the part's are read and written.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(V* unknowns, V* result)
    {
        Part part = form.Terms.Part;
        bool flows = fluid && (part & Part.Velocity) != 0, heats = (part & Part.Heat) != 0;
        velocity = flows ? fields.Interpolate(unknowns, 0, D.Value, gradients: true) : null;
        temperature = heats ? fields.Interpolate(unknowns, D.Value + 1, 1, gradients: true) : null;
        windChange = explicitVelocity = null;
        if (wind != null && (Derives || !form.Inputs.Explicit.IsEmpty))
            FindWindChange();
        if (flows)
            Momentum(unknowns, result);
        if (heats)
            Heat(unknowns, result);
    }

    private void FindWindChange()
    {
        windChange = cursor.Take(Length);
        if (!Derives)
            explicitVelocity = fields.Sample(form.Inputs.Explicit, 0, D.Value, gradients: true);
        Pointwise<V, D>.ToWind(Derives ? velocity : explicitVelocity, Length, windChange);
        if (!Derives)
            Pointwise<V, D>.AddFields(windChange, Length, wind, V.All(-1), V.All(-1));
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Momentum(V* unknowns, V* result)
    {
        ref readonly Terms terms = ref form.Terms;
        Discretization spaces = form.Spaces;
        bool buoyant = terms.Buoyancy.HasValue && (temperature != null || !form.Inputs.Buoyant.IsEmpty);
        V* extra = null;
        if (form.IsResidual || Derives || buoyant || terms.Stress)
        {
            extra = cursor.TakeZeros(D.Value * Length);
            AddRate(extra, 0, D.Value, V.All(terms.Inertia), terms.Inertia * terms.Smoothing);
            AddSources(extra, D.Value, form.Inputs.Force, -form.Inputs.ForceFactor);
            if (windChange != null && terms.ConvectsMomentum)
            {
                V* convected = Derives ? cursor.Load(form.Owner.Base.Points!) : explicitVelocity;
                Pointwise<V, D>.AddConvection(extra, Length, D.Value, windChange, convected);
            }
            if (buoyant)
                AddBuoyancy(extra);
            if (terms.Stress)
                AddStress(extra);
        }

        double sigma = form.IsResidual ? 0 : terms.Sigma;
        Transport<V, D> transport = new()
        {
            Wind = terms.ConvectsMomentum ? wind : null,
            Pressure =
                (terms.Part & Part.Pressure) != 0 ? fields.Interpolate(unknowns, D.Value, 1, gradients: false) : null,
            Mass = V.All(sigma * terms.Inertia),
            Diffusivity = V.All(sigma * terms.Inertia * terms.Smoothing + (terms.Stress ? 0 : terms.Viscosity)),
        };
        for (int axis = 0; axis < D.Value; axis++)
        {
            transport.Field = velocity + axis * Length;
            transport.Extra = extra == null ? null : extra + axis * Length;
            transport.Axis = axis;
            BasisKernels<V, D>.Integrate(
                spaces.BasisOf(axis), fields.Geometry, transport, result + spaces.LocalStart(axis));
        }
        if (transport.Pressure != null)
        {
            Continuity<V, D> continuity = new(velocity, Length);
            BasisKernels<V, D>.Integrate(
                spaces.BasisOf(D.Value), fields.Geometry, continuity, result + spaces.LocalStart(D.Value));
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Heat(V* unknowns, V* result)
    {
        ref readonly Terms terms = ref form.Terms;
        Discretization spaces = form.Spaces;
        double sigma = form.IsResidual ? 0 : terms.Sigma;
        V capacity = V.All(terms.Capacity) * CellMap<V, D>.Capacity(fields.Geometry);
        Transport<V, D> transport = new()
        {
            Field = temperature,
            Wind = terms.ConvectsHeat ? wind : null,
            Mass = V.All(sigma) * capacity,
            Diffusivity = V.Fma(
                V.All(terms.Conduction), CellMap<V, D>.Conductivity(fields.Geometry), V.All(sigma * terms.Smoothing)),
        };
        bool upwinds = terms.Supg && transport.Wind != null;
        if (form.IsResidual || Derives || upwinds)
        {
            transport.Extra = cursor.TakeZeros(Length);
            AddRate(transport.Extra, D.Value + 1, 1, capacity, terms.Smoothing);
            AddSources(transport.Extra, 1, form.Inputs.Heating, -1);
        }
        if (windChange != null && terms.ConvectsHeat)
        {
            V* convected = Derives
                ? cursor.Load(form.Owner.Base.Points!) + D.Value * Length
                : fields.Sample(form.Inputs.Explicit, D.Value + 1, 1, gradients: true);
            Pointwise<V, D>.AddConvection(transport.Extra, Length, 1, windChange, convected);
        }
        if (upwinds)
        {
            V* kept = terms.Newton ? cursor.Load(form.Owner.Base.StrongResidual!) : null;
            new Upwinding<V, D>(spaces.BasisOf(D.Value + 1), fields.Geometry, terms.Conduction)
                .Add(transport, unknowns + spaces.LocalStart(D.Value + 1), kept, Derives ? windChange : null);
        }
        BasisKernels<V, D>.Integrate(
            spaces.BasisOf(D.Value + 1), fields.Geometry, transport, result + spaces.LocalStart(D.Value + 1));
    }

    private readonly void AddRate(V* extra, int first, int count, V mass, double smoothing)
    {
        if (form.Inputs.Rate.IsEmpty)
            return;
        V* rate = fields.Sample(form.Inputs.Rate, first, count, smoothing != 0);
        if (smoothing != 0)
            Pointwise<V, D>.AddFields(extra, count * Length, rate, mass, V.All(smoothing));
        else
            Pointwise<V, D>.AddValues(extra, count * Length, rate, D.Value + 1, mass);
    }

    private readonly void AddSources(V* extra, int count, CellData? sources, double factor)
    {
        if (sources is null)
            return;
        if (sources.Count == count * Length)
            Pointwise<V, D>.AddFields(extra, count * Length, cursor.Load(sources), V.All(factor), V.All(factor));
        else
            Pointwise<V, D>.AddValues(extra, count * Length, cursor.Load(sources), 1, V.All(factor));
    }

    private readonly void AddBuoyancy(V* extra)
    {
        V* warmth = form.Inputs.Buoyant.IsEmpty
            ? temperature
            : fields.Sample(form.Inputs.Buoyant, D.Value + 1, 1, gradients: false);
        V lift = default(V) - cursor.Load(form.Buoyancy);
        if (form.Owner.UpField is { } directions)
        {
            Pointwise<V, D>.AddAlong(extra, Length, cursor.Load(directions), warmth, lift);
            return;
        }
        for (int axis = 0; axis < D.Value; axis++)
        {
            if (form.Owner.Up[axis] != 0)
            {
                Pointwise<V, D>.AddValues(
                    extra + axis * Length, Length, warmth, D.Value + 1, lift * V.All(form.Owner.Up[axis]));
            }
        }
    }

    private readonly void AddStress(V* extra)
    {
        V scale = V.All(form.Terms.Viscosity);
        V* viscosity = form.Owner.Viscosity is { } data ? cursor.Load(data) : null;
        Pointwise<V, D>.AddStress(extra, Length, velocity, scale, viscosity, null);
        if (viscosity == null || !Derives)
            return;
        V* slope = viscosity + form.Spaces.Rule.Count;
        Pointwise<V, D>.AddStress(extra, Length, cursor.Load(form.Owner.Base.Points!), scale, slope, temperature);
    }
}
