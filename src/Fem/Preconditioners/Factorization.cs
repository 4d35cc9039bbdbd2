namespace Plume.Fem;

/// <summary>
/// The sparse LU of a part's matrix. It is in single precision, and a large one is stored in halves, unless either
/// proves too coarse.
/// </summary>
internal sealed class Factorization : IPreconditioner
{
    /// <summary>A judgement: fewer entries are read from the cache, and halves gain nothing.</summary>
    private const long MinHalves = 1_000_000;

    /// <summary>
    /// Halves lose what holds a good conductor's mean temperature. At 1e3 they serve; at 1e4 they stall.
    /// </summary>
    private const double MaxHalvesConductivity = 1000;

    private readonly Discretization spaces;
    private readonly Workspace workspace;
    private readonly int width;
    private readonly bool inSlices;
    private readonly SystemMatrix matrix;
    private readonly NeutralModes modes;
    private readonly EliminationTree tree;
    private CellMatrices cells;
    private SparseLu lu;
    private bool halves;

    public Factorization(
        SystemMatrix matrix, EliminationTree tree, NeutralModes modes, MemberSet members, Workspace workspace,
        bool inSlices, bool mayHalve)
    {
        spaces = matrix.Spaces;
        width = members.Width;
        this.workspace = workspace;
        this.inSlices = inSlices;
        this.matrix = matrix;
        this.modes = modes;
        this.tree = tree;
        bool hasConductor = (matrix.Part & Part.Heat) != 0
            && spaces.Domain.Materials.Any(material => material.Conductivity > MaxHalvesConductivity);
        halves = width == 1 && mayHalve && tree.FactorEntries >= MinHalves && !hasConductor;
        (cells, lu) = Allocate(Precision.Single);

        // Estimates, in units of one factor entry read by a solve. A block of members shares the reading, but not the
        // rest.
        double entries = (double)cells.Cells * cells.Size * cells.Size;
        double iteration =
            tree.FactorEntries * (0.93 + 0.07 * width) + 30.0 * cells.Cells * cells.Size * (0.6 + 0.4 * width);
        RefreshCost = (0.045 * tree.FactorOperations + 10 * entries) / (iteration * members.BlocksPerMatrix);
    }

    public double RefreshCost { get; }

    /// <summary>
    /// Judgements: half or twice the 30 changes the iterations by under 2%. Radiation along a slot takes about one more
    /// for each width of its length.
    /// </summary>
    public int MaxIterations => (halves ? 12 : 30) * (matrix.IsNonlocal ? 10 : 1);

    /// <param name="free">1 in the rows that are solved for.</param>
    public static Deferred<EliminationTree> Analyze(SystemMatrix matrix, Block free, Dissections dissections, Team team)
    {
        Deferred<NestedDissection> dissection = dissections.Of(matrix.Spaces.SlotsOf(matrix.Part));
        return team.Defer(() =>
        {
            CellPattern pattern = Pattern(matrix, free);
            return new EliminationTree(dissection.Value, pattern);
        });
    }

    public void Apply(Block x, Block y)
    {
        using Profile.Scope timed = workspace.Profile.In(RunPhase.TriangularSolve);
        lu.Apply(x, y);
    }

    public void Refresh()
    {
        using Profile.Scope timed = workspace.Profile.In(RunPhase.Factorization);
        Assemble();
        lu.Factorize(cells);
        workspace.Profile.Factorizations++;
    }

    /// <summary>One of so many slices of a refresh. The first takes the matrix as it is then.</summary>
    public void Refresh(int slice, int slices)
    {
        using Profile.Scope timed = workspace.Profile.In(RunPhase.Factorization, isCall: slice == slices - 1);
        if (slice == 0)
            Assemble();
        else
            lu.Factorize(cells, slice - 1, slices - 1);
        workspace.Profile.Factorizations += slice == slices - 1 ? 1 : 0;
    }

    /// <summary>
    /// Has an idle thread fetch the pages of a small factorisation. Beside a large one they take no time.
    /// </summary>
    public void Anticipate()
    {
        const long MaxEntries = 25_000_000;
        if (tree.FactorEntries > MaxEntries)
            return;
        workspace.Team.Defer(() =>
        {
            cells.Populate();
            lu.Populate();
            return true;
        });
    }

    /// <summary>
    /// On multigrid's coarsest mesh nothing makes up for the digits that halves lack: three levels up, a cube takes 45%
    /// more iterations. Large factors are dearer to read than those iterations are.
    /// </summary>
    public void PrepareRoughSolves()
    {
        const long MaxEntries = 25_000_000;
        if (halves && tree.FactorEntries <= MaxEntries)
            Strengthen();
    }

    public void Discard() => lu.Discard();

    public bool Strengthen()
    {
        if (cells.Precision == Precision.Double)
            return false;
        Precision precision = halves ? Precision.Single : Precision.Double;
        halves = false;
        lu.Discard();
        (cells, lu) = Allocate(precision);
        return true;
    }

    private static CellPattern Pattern(SystemMatrix matrix, Block free)
    {
        Discretization spaces = matrix.Spaces;
        FlowBoundaries flow = matrix.Boundaries.Flow;
        PivotRole[] roles = new PivotRole[free.Rows];
        Span<double> flags = free.Span;
        for (int row = 0; row < roles.Length; row++)
            roles[row] = flags[row] == 0 ? PivotRole.Absent : PivotRole.Ordinary;
        if ((matrix.Part & Part.Pressure) == 0)
            return new(matrix.CellSize, matrix.CellUnknowns(), roles, []);

        // A pressure's pivot is filled in time by a free edge or bubble at its vertex. One in a corner may have none.
        int start = spaces.StartOf(Part.Pressure);
        Array.Fill(roles, PivotRole.LateConstraint, start, spaces.Pressure.Count);
        for (int slot = 0; slot < spaces.Velocity.Slots; slot++)
        {
            for (int k = spaces.Domain.Corners; k < spaces.Velocity.Element.Count; k++)
            {
                int node = spaces.Velocity.Node(slot, k);
                bool moves =
                    flags[node] * flags[spaces.Start(1) + node] * flags[spaces.Start(spaces.Dimension - 1) + node] != 0;
                foreach (int vertex in moves ? spaces.Velocity.Element.Supports[k] : [])
                    roles[start + spaces.Pressure.Node(slot, vertex)] = PivotRole.Constraint;
            }
        }
        int[][] pressures = [.. flow.Regions.Where((_, i) => !flow.IsOpen[i])
            .Select(region => Array.ConvertAll(region, node => start + node))];
        return new(matrix.CellSize, matrix.CellUnknowns(), roles, pressures);
    }

    private void Assemble()
    {
        matrix.Assemble(cells);
        foreach (int row in modes.Pins)
            AddSpring(row);
    }

    private (CellMatrices, SparseLu) Allocate(Precision precision)
    {
        // A factorisation in slices keeps its work space from step to step.
        Arena scratch = inSlices ? workspace.Arena : workspace.Arena.Overlay();
        return (
            new(scratch, spaces.SlotsOf(matrix.Part), matrix.CellSize, precision),
            SparseLu.Create(tree, precision, width, workspace.Team, workspace.Arena, scratch, halves));
    }

    /// <summary>
    /// Stiffens one row's diagonal in one of its cells. Any factor of this order pins a neutral mode.
    /// </summary>
    private void AddSpring(int row)
    {
        int first = spaces.FieldsOf(matrix.Part).First, field = first;
        while (row + spaces.Start(first) >= spaces.Start(field + 1))
            field++;
        (int slot, int local) = spaces.SpaceOf(field).Home(row + spaces.Start(first) - spaces.Start(field));
        local += spaces.LocalStart(field) - spaces.LocalStart(first);
        cells[slot, local, local] += 10 * Math.Abs(cells[slot, local, local]);
    }
}
