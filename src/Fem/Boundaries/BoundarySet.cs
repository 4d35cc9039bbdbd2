namespace Plume.Fem;

/// <summary>All the boundary conditions of a problem on its mesh.</summary>
internal sealed class BoundarySet : IBoundaryValues
{
    private readonly Discretization spaces;
    private readonly MemberSet members;

    public BoundarySet(
        Problem problem, Discretization spaces, MemberSet members, Workspace workspace, WarningLog warnings)
    {
        this.spaces = spaces;
        this.members = members;
        Patches = Patch.Resolve(problem, spaces.Domain);
        Thermal = new(Patches, problem.Exact?.Temperature, spaces.Temperature, members);
        Flow = new(Patches, problem.Exact?.Velocity, spaces, members, warnings);
        PressureLevels = new(spaces.Pressure, Flow, workspace);
    }

    /// <summary>Those that results name.</summary>
    public Patch[] Patches { get; }

    public ThermalBoundaries Thermal { get; }

    public FlowBoundaries Flow { get; }

    public PressureLevels PressureLevels { get; }

    public void Impose(Block state, int block, double time, double load = 1)
    {
        Flow.Impose(state, block, time, load);
        Thermal.Dirichlet.Impose(spaces.Heat(state), block, time);
    }

    public Interval Temperatures(int member, double time)
    {
        Interval range = Interval.Of(Thermal.Dirichlet.At(member, time));
        foreach (NaturalBoundary boundary in Thermal.Natural)
            range = range.Union(boundary.AmbientTemperatures(member, time));
        return range;
    }

    public double LargestSpeed(int member, double time) => Interval.Of(Flow.Dirichlet.At(member, time)).Magnitude;

    public void RemovePressureLevels(Block state) => PressureLevels.RemoveMeans(spaces.Slice(state, Part.Pressure));

    public void RequireTemperatureLevel()
    {
        if (Thermal.FloatingNode is not int node)
            return;
        string place = members.Units.Length.Format(spaces.Temperature.Positions([node]));
        throw new InputException(
            "boundary",
            "nothing fixes the temperature of this steady case"
            + (Thermal.Dirichlet.Nodes.Length > 0 ? $" in the part of the mesh around {place}" : ""),
            "Give a boundary a temperature, or a heat_transfer_coefficient; or add [time]. "
            + (Patches.Length > 0
                ? $"The boundaries are: {Spelling.List([.. Patches.Select(patch => patch.Name)])}."
                : "The mesh names no boundary: add physical groups to it."));
    }
}
