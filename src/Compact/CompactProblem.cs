namespace Plume.Compact;

/// <summary>
/// A problem set up for Wang, Liu and Johnston's fourth-order scheme in vorticity and stream function.
/// </summary>
internal sealed class CompactProblem : IDiscretization
{
    /// <summary>
    /// The planes of the scheme, its tables and its results, and a snapshot with four points to each node.
    /// </summary>
    private const double BytesPerNode = 800;

    private readonly Problem problem;
    private readonly Grid grid;
    private readonly GridSources sources;
    private readonly RungeKutta scheme;
    private readonly StabilityLimit limit;

    /// <param name="settings">Gives the time settings, once the problem is known to suit the scheme.</param>
    public CompactProblem(
        Problem problem, Ranks ranks, Workspace workspace, WarningLog warnings, Func<TimeSettings> settings)
    {
        CompactScope.Check(problem, warnings);
        // A steady case takes its data at t = 0, however long it marches.
        if (problem.Time is null)
            problem = problem.Map(datum => datum.Value.Substitute(Symbols.Time, 0));
        this.problem = problem;
        Members = new(problem, ranks);
        grid = CompactScope.ReadGrid(problem.Mesh, workspace.Arena);
        MemoryPlan.Check(problem, MemoryBytes, 1);
        Coefficients = new(problem, Members);
        sources = new(problem, grid, Coefficients, Members);
        Bands bands = Bands.For(grid.Lattice, workspace.Team.Size);
        GridWalls walls = new(grid, bands, CompactScope.ReadSides(problem), (side, place) =>
            new(side, place, grid, problem.Exact?.Temperature, sources.HeatSource, problem.Method.WallGhost, Members));
        scheme = new(grid, walls, sources, Coefficients.Prandtl, problem.Method.WallVorticity, bands, workspace.Team);
        limit = new(grid, Coefficients.Prandtl, Coefficients.MeanRayleigh, problem.Method.WallVorticity);
        Stepper = new(problem, Settings = settings(), scheme, limit, Coefficients, Members, workspace, warnings);
        Outputs = new CompactOutputs(
            problem, scheme, Stepper, new(() => new(scheme, Coefficients.Prandtl)), Members, warnings);
    }

    public MemberSet Members { get; }

    public Coefficients Coefficients { get; }

    public TimeSettings Settings { get; }

    public CompactStepper Stepper { get; }

    public IOutputs Outputs { get; }

    /// <summary>The averaged vorticity and the temperature at each node.</summary>
    public int Unknowns => 2 * grid.Nodes;

    /// <summary>The hydraulic diameter: the side of a square.</summary>
    public double Length => 2 * grid.Area / (grid.X.Length + grid.Y.Length);

    private long MemoryBytes => (long)(MemoryPlan.ProcessBytes + BytesPerNode * grid.Nodes);

    public void Reload() => sources.RefuseNewCoefficients();

    public CaseReport Describe() => new(
        grid.X.Cells * grid.Y.Cells,
        grid.Nodes,
        "sine-transform",
        MemoryBytes,
        [new("fluid", grid.Area, "fluid")],
        [$"At the start the stability limit of the step is {problem.Units.Time.Format(limit.Longest(scheme.Totals))}. "
            + "A fast flow lowers it."]);
}
