namespace Plume.Fem;

/// <summary>
/// An initial temperature that jumps, between materials or within cells. Each cell has its own nodal values, and a node
/// takes their mean by heat capacity. That keeps the heat, and leaves the range of the values nowhere.
/// </summary>
internal sealed class PiecewiseStart
{
    /// <summary>
    /// How far into its cell a node's value is taken, so that a jump on a face falls on the right side.
    /// </summary>
    private const double Inwards = 1e-8;

    private readonly Space space;
    private readonly Domain domain;

    /// <summary>By material. Null keeps the temperature that is there.</summary>
    private readonly (Formula Formula, RoughCells? Rough)?[] stated;

    private readonly double[] means, own, points, heat, capacities;

    public PiecewiseStart(Problem problem, Discretization spaces, MemberParameters members)
    {
        space = spaces.Temperature;
        domain = space.Domain;
        (Formula, RoughCells?)? Compile(string key, Expression? value) => value is null ? null : (
            members.Compile(key, value),
            value.MayJump ? RoughCells.For(members.Compile(key, value), members, spaces, domain.Slots) : null);
        (Formula, RoughCells?)? general = Compile("initial.temperature", problem.Initial.Temperature);
        stated = [general, .. problem.Solids.Select(
            solid => Compile($"solid.{solid.Name}.initial_temperature", solid.InitialTemperature) ?? general)];
        means = Array.ConvertAll(space.Element.Functions, spaces.Rule.Mean);
        own = new double[means.Length];
        points = new double[domain.Dimension * own.Length];
        heat = new double[space.Count];
        capacities = new double[space.Count];
    }

    public static bool IsNeeded(Problem problem) =>
        problem.Exact is null && (problem.Initial.Temperature is { MayJump: true }
        || problem.Solids.Any(solid => solid.InitialTemperature is not null));

    public void Apply(Block temperature, int lane, int member)
    {
        Array.Clear(heat);
        Array.Clear(capacities);
        Array.ForEach(stated, given => given?.Rough?.Projection.Pose(member, 0));
        for (int slot = 0; slot < domain.Slots; slot++)
        {
            for (int k = 0; k < own.Length; k++)
                own[k] = temperature[space.Node(slot, k), lane];
            if (stated[domain.SlotMaterials[slot]] is { } given)
                Sample(given.Formula, given.Rough, slot, member);
            double capacity = domain.Volume(slot) * domain.MaterialOf(slot).Capacity;
            for (int k = 0; k < own.Length; k++)
            {
                heat[space.Node(slot, k)] += capacity * own[k];
                capacities[space.Node(slot, k)] += capacity;
            }
        }
        for (int node = 0; node < space.Count; node++)
            temperature[node, lane] = heat[node] / capacities[node];
    }

    private void Sample(Formula formula, RoughCells? rough, int slot, int member)
    {
        for (int i = 0; i < points.Length; i++)
        {
            (int axis, int k) = Math.DivRem(i, own.Length);
            double node = domain.Position(slot, space.Element.Nodes[k], axis);
            double centre = domain.Centres[slot * domain.Dimension + axis];
            points[i] = rough is null ? node : double.Lerp(node, centre, Inwards);
        }
        formula.Evaluate(points, member, 0, own);
        if (rough is null || !rough.TryProject(slot))
            return;

        // The values move towards the greatest or the least, until their mean is the formula's.
        double wanted = rough.Projection.Mean(0), mean = TensorPrimitives.Dot(own, means);
        Interval range = Interval.Of(own).Union(new(wanted, wanted));
        double end = wanted > mean ? range.High : range.Low;
        for (int k = 0; k < own.Length && end != mean; k++)
            own[k] = double.Lerp(own[k], end, (wanted - mean) / (end - mean));
    }
}
