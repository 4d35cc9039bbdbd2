namespace Plume.Fem;

/// <summary>The distance of one of the mean fields from the members' mean exact solution, over a run.</summary>
internal sealed class ErrorNorms
{
    /// <summary>
    /// The square of a quadratic element's error is of degree 6 at first, and a rule that misses it reads up to 12%
    /// low.
    /// </summary>
    private const int Degree = 8;

    /// <summary>
    /// The places in a thread's sums: the squares of the error and of its gradient, then the pressure's by region.
    /// </summary>
    private const int Squares = 0, Slopes = 1, FirstRegion = 2;

    private readonly Discretization spaces;
    private readonly FlowBoundaries flow;
    private readonly int firstField, fields;
    private readonly PointLoop loop;
    private readonly double[] sums, regionVolumes;
    private readonly int sumsPerWorker;

    private ErrorNorms(
        Quantity field, int firstField, Expression[] exact, Discretization spaces, FlowBoundaries flow,
        PointSampler sampler, MemberSet members, Team team)
    {
        this.spaces = spaces;
        this.flow = flow;
        Tally = new(field);
        this.firstField = firstField;
        fields = exact.Length;
        Expression[] outputs =
            [.. exact.Select(part => MeanOver(members, part))
                .SelectMany(mean => Calculus.Gradient(mean, spaces.Dimension).Prepend(mean))];
        int batches = spaces.SpaceOf(firstField).Slots / Simd.Doubles;
        loop = new(
            spaces, sampler, members.Compile($"exact.{field.Name}", outputs), batches, team,
            scratchFields: spaces.Dimension + 2);
        regionVolumes = new double[IsPressure ? flow.Regions.Count : 0];
        for (int slot = 0; slot < spaces.Domain.FluidSlots && IsPressure; slot++)
            regionVolumes[flow.RegionOf(slot)] += spaces.Domain.Volume(slot);

        // The margin keeps the threads on separate cache lines.
        sumsPerWorker = FirstRegion + regionVolumes.Length + 16;
        sums = new double[team.Size * sumsPerWorker];
    }

    public ErrorTally Tally { get; }

    private bool IsPressure => firstField == spaces.PressureField;

    public static ErrorNorms[] For(
        ExactSolution exact, Discretization spaces, FlowBoundaries flow, MemberSet members, Workspace workspace)
    {
        PointSampler sampler = new(spaces, Quadrature.OfDegree(spaces.Dimension, Degree), workspace.Arena);
        ErrorNorms Of(Quantity field, int first, params Expression[] parts) =>
            new(field, first, parts, spaces, flow, sampler, members, workspace.Team);
        return
        [
            Of(Quantities.Velocity, 0, exact.Velocity),
            Of(Quantities.Pressure, spaces.PressureField, exact.Pressure),
            Of(Quantities.Temperature, spaces.TemperatureField, exact.Temperature),
        ];
    }

    /// <param name="duration">The solution's weight in the norm over time.</param>
    public void Add(Solution solution, double duration)
    {
        Array.Clear(sums);
        loop.Run(new Comparison(this, solution.Mean), 0, IsPressure ? solution.BalanceTime : solution.Time);
        for (int i = sumsPerWorker; i < sums.Length; i++)
            sums[i % sumsPerWorker] += sums[i];

        // Pressures are compared up to a constant in each region.
        for (int region = 0; region < regionVolumes.Length; region++)
            sums[Squares] -= sums[FirstRegion + region] * sums[FirstRegion + region] / regionVolumes[region];
        Tally.Add(sums[Squares], sums[Slopes], duration);
    }

    private static Expression MeanOver(MemberSet members, Expression field)
    {
        string[] used = Array.FindAll(members.Varied, field.DependsOn);
        Expression Of(int member) =>
            used.Aggregate(
                field, (own, symbol) =>
                    own.Substitute(symbol, Expression.Constant(members.Parameters(member)[symbol])));
        return used.Length == 0 ? field : Calculus.Sum(Enumerable.Range(0, members.Count).Select(Of)) / members.Count;
    }

    private readonly struct Comparison(ErrorNorms owner, Block state) : IPointWork
    {
        public void Use(int worker, int firstBatch, int batches, Span<double> values, Span<double> scratch)
        {
            PointSampler sampler = owner.loop.Sampler;
            int count = batches * sampler.Length, components = owner.spaces.Dimension + 1;
            Span<double> own = owner.sums.AsSpan(worker * owner.sumsPerWorker);
            Span<double> weights = scratch.Slice(components * count, count);
            for (int i = 0; i < batches; i++)
                sampler.Weights(firstBatch + i, weights[(i * sampler.Length)..]);
            for (int field = 0; field < owner.fields; field++)
            {
                for (int i = 0; i < batches; i++)
                {
                    sampler.Field(
                        firstBatch + i, state, owner.firstField + field, scratch[(i * sampler.Length)..], count);
                }
                for (int component = 0; component < components; component++)
                {
                    Span<double> error = scratch.Slice(component * count, count);
                    TensorPrimitives.Subtract(
                        error, values.Slice((field * components + component) * count, count), error);
                    if (component == 0 && owner.IsPressure)
                        AddByRegion(firstBatch, error, weights, own[FirstRegion..]);
                    TensorPrimitives.Multiply(error, error, error);
                    own[component == 0 ? Squares : Slopes] += TensorPrimitives.Dot(error, weights);
                }
            }
        }

        private void AddByRegion(int firstBatch, Span<double> error, Span<double> weights, Span<double> integrals)
        {
            if (owner.regionVolumes.Length == 1)
            {
                integrals[0] += TensorPrimitives.Dot(error, weights);
                return;
            }
            for (int i = 0; i < error.Length; i++)
            {
                int slot = (firstBatch + i / owner.loop.Sampler.Length) * Simd.Doubles + i % Simd.Doubles;
                integrals[owner.flow.RegionOf(slot)] += error[i] * weights[i];
            }
        }
    }
}
