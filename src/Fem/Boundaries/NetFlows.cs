namespace Plume.Fem;

/// <summary>
/// Where the fluid wraps along gravity, nothing fixes the temperature at which it floats. It is then taken for a part
/// of a long closed channel, whose mean pressure gradient keeps the net flow at zero.
/// </summary>
internal sealed class NetFlows
{
    /// <summary>A component below this part of a vector is that of the mesh's round-off.</summary>
    private const double Negligible = 1e-6;

    /// <summary>The data are tried at about so many cells.</summary>
    private const int Samples = 64;

    private readonly Discretization spaces;
    private readonly FlowBoundaries flow;
    private readonly List<(int Region, double[] Direction)> held = [];

    public NetFlows(
        Problem problem, Discretization spaces, FlowBoundaries flow, MemberSet members, double rayleigh,
        WarningLog warnings)
    {
        this.spaces = spaces;
        this.flow = flow;
        Directions = problem.Mesh.Twins is null ? [] : FindDirections();

        // A program may raise Ra later.
        bool isBuoyant = rayleigh > 0 || (problem.Physics.Rayleigh.Value is null && problem.Initial.Velocity is null);
        if (!isBuoyant || problem.Exact is not null)
            return;
        IEnumerable<Expression[]> drivers = problem.Boundaries.Select(boundary => boundary.Flow?.Velocity)
            .Append(problem.Force()).OfType<Expression[]>();
        foreach ((int region, double[] direction) in Directions.Where(open => Acts(problem.Up(), open.Direction)))
        {
            if (!drivers.Any(driver => Acts(driver, direction)))
            {
                held.Add((region, direction));
            }
            else if (rayleigh > 0)
            {
                warnings.Warn(
                    "A force or a wall drives the fluid along a periodic direction in which gravity acts too. The net "
                    + $"flow then includes the buoyancy of its temperature over "
                    + $"{members.Units.Temperature.Format(0)}.");
            }
        }

        bool Acts(Expression[] vector, double[] direction)
        {
            Formula formula = new("physics", vector, members) { Bound = Bound.Unchecked };
            int d = spaces.Dimension, stride = spaces.Domain.FluidSlots / Samples + 1;
            double[] value = new double[d];
            for (int slot = 0; slot < spaces.Domain.FluidSlots; slot += stride)
            {
                double time = (problem.Time?.End ?? (problem.Time is null ? 0 : 1)) * slot / spaces.Domain.FluidSlots;
                formula.Evaluate(spaces.Domain.Centres.AsSpan(slot * d, d), slot / stride % members.Count, time, value);
                if (Math.Abs(TensorPrimitives.Dot(value, direction)) > Negligible * TensorPrimitives.Norm(value))
                    return true;
            }
            return false;
        }
    }

    /// <summary>For each body of fluid, an orthonormal basis of the directions in which it has no end.</summary>
    public List<(int Region, double[] Direction)> Directions { get; }

    /// <summary>Calls back with two states for each net flow that is held: a uniform flow, and its weights.</summary>
    public void ForEach(Action<Block, Block> use)
    {
        Space space = spaces.Velocity;
        foreach ((int region, double[] direction) in held)
        {
            using Arena arena = new();
            Block shape = arena.Block(spaces.Rows), weights = arena.Block(spaces.Rows);
            foreach ((int node, double weight) in Weights.OfSlots(space, slot => flow.RegionOf(slot) == region))
            {
                for (int axis = 0; axis < direction.Length; axis++)
                {
                    shape[spaces.Start(axis) + node, 0] = direction[axis];
                    weights[spaces.Start(axis) + node, 0] = direction[axis] * weight;
                }
            }
            use(shape, weights);
        }
    }

    /// <summary>Unrolls the fluid cell by cell. A cell that turns up in two places shows a period.</summary>
    private List<(int Region, double[] Direction)> FindDirections()
    {
        Domain domain = spaces.Domain;
        List<(int Region, double[] Direction)> found = [];
        HashSet<Face> walls = [.. spaces.Sheets.Walls];
        double[]?[] shifts = new double[domain.FluidSlots][];
        Queue<int> pending = [];
        for (int first = 0; first < shifts.Length; first++)
        {
            if (shifts[first] is not null)
                continue;
            shifts[first] = new double[domain.Dimension];
            for (pending.Enqueue(first); pending.TryDequeue(out int slot);)
            {
                foreach (Face face in Enumerable.Range(0, domain.Corners).Select(k => new Face(slot, k))
                    .Where(face => domain.IsInFluid(face) && !walls.Contains(domain.Canonical(face))))
                {
                    double[] shift = Shifted(shifts[slot]!, face);
                    if (shifts[domain.Across(face)] is null)
                        pending.Enqueue(domain.Across(face));
                    if ((shifts[domain.Across(face)] ??= shift) is var known && known != shift)
                        Extend(found, flow.RegionOf(slot), [.. shift.Zip(known, (a, b) => a - b)]);
                }
            }
        }
        return found;
    }

    private double[] Shifted(double[] shift, Face face)
    {
        Domain domain = spaces.Domain;
        int corner = (face.Opposite + 1) % domain.Corners, across = domain.Across(face);
        int here = domain.Vertices(face.Slot, wrap: false)[corner];
        int there = domain.Vertices(across, wrap: false)[
            domain.Vertices(across, wrap: true).IndexOf(domain.Vertices(face.Slot, wrap: true)[corner])];
        return here == there
            ? shift
            : [.. shift.Select((part, axis) =>
                part + domain.Mesh.Vertex(here)[axis] - domain.Mesh.Vertex(there)[axis])];
    }

    private void Extend(List<(int Region, double[] Direction)> found, int region, double[] period)
    {
        foreach ((_, double[] known) in found.Where(entry => entry.Region == region))
            TensorPrimitives.MultiplyAdd(known, -TensorPrimitives.Dot(known, period), period, period);
        double length = TensorPrimitives.Norm(period);
        if (length > 10 * Negligible * spaces.Domain.Extent)
            found.Add((region, Array.ConvertAll(period, part => part / length)));
    }
}
