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
        Bands bands = Bands.For(grid.Lattice, workspace.Team.Size);
        RungeKutta SchemeOf(Problem stated)
        {
            GridSources own = new(stated, grid, Coefficients, Members);
            GridWalls walls = new(grid, bands, CompactScope.ReadSides(stated), (side, place) =>
                new(side, place, grid, stated.Exact?.Temperature, own.HeatSource, stated.Method.WallGhost, Members));
            return new(grid, walls, own, Coefficients.Prandtl, stated.Method.WallVorticity, bands, workspace.Team);
        }

        scheme = SchemeOf(problem);
        Lazy<RungeKutta> unheated = new(() => problem.Time is null || scheme.Sources.Heating is null
            ? scheme
            : SchemeOf(problem with { Physics = problem.Physics with { HeatSource = null } }));
        limit = new(grid, Coefficients.Prandtl, Coefficients.MeanRayleigh, problem.Method.WallVorticity);
        Settings = settings();
        Stepper = new(
            problem, Settings, scheme, () => CompactStart.Fill(problem, scheme, unheated, Members), limit, Coefficients,
            Members, workspace, warnings);
        Outputs = new CompactOutputs(
            problem, scheme, Stepper, new(() => new(scheme, Coefficients.Prandtl)), Members, warnings);
    }

    /// <summary>As it is solved.</summary>
    public Problem Problem => problem;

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

    public void Reload() => scheme.Sources.RefuseNewCoefficients();

    public CaseReport Describe() => new(
        grid.X.Cells * grid.Y.Cells,
        grid.Nodes,
        "sine-transform",
        MemoryBytes,
        [new("fluid", grid.Area, "fluid")],
        [$"At the start the stability limit of the step is {problem.Units.Time.Format(limit.Longest(scheme.Totals))}. "
            + "A fast flow lowers it."]);
}
