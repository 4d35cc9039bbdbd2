namespace Plume.Fem;

/// <summary>
/// The linear systems of a mesh, each set up when it is first asked for. They share their Krylov vectors.
/// </summary>
internal sealed class LinearSystems(
    Problem problem,
    SystemMatrix pattern,
    BoussinesqEquations equations,
    Dissections dissections,
    Coefficients coefficients,
    MemberSet members,
    Workspace workspace,
    Func<ICoarseGrid?> coarser,
    WorkBudget? budget)
{
    /// <summary>
    /// Estimates: factorising is the faster up to these operations per unknown. A steady solve needs few
    /// factorisations, but many multigrid iterations; steps share a factorisation, but need fewer iterations.
    /// </summary>
    private const double SteadyLimit = 2.5e6, TransientLimit = 1.5e6;

    /// <summary>
    /// A judgement: the analysis of more tetrahedra, about 250,000 unknowns, would only confirm multigrid.
    /// </summary>
    private const int MaxDirectCells = 42_000;

    /// <summary>
    /// Under a budget factors are renewed without end, and a slice costs about a quarter of an iteration. Otherwise a
    /// small system with a given step, on one thread, renews worn ones in slices of about an iteration.
    /// </summary>
    private const int BoundedSlices = 40, SmoothSlices = 10, MaxSmoothEntries = 4_000_000;

    private readonly Discretization spaces = pattern.Spaces;
    private readonly LinearSystem?[] byPart = new LinearSystem?[(int)Part.Coupled + 1];

    private readonly Dictionary<Part, Beginning> begun = [];

    /// <summary>Half the longest cycle costs multigrid up to 5% more iterations; twice it saves under 1%.</summary>
    private readonly Gmres gmres = new(
        workspace.Math,
        workspace.Arena.Overlay(),
        members.Width == 1
            ? pattern.Spaces.Rows
            : Math.Max(pattern.Spaces.RowsOf(Part.Flow), pattern.Spaces.RowsOf(Part.Heat)),
        members.Width,
        restart: problem.Time is null ? 60 : 30);

    public bool AnyIsIterative => Array.Exists(byPart, system => system is { IsIterative: true });

    public LinearSystem this[Part part] => byPart[(int)part] ??= Create(part);

    public static bool MayFactorize(Problem problem, WorkBudget? budget) => MustFactorize(problem, budget)
        || (problem.Solver.Linear == LinearSolverKind.Auto
            && (problem.Mesh.Dimension == 2 || problem.Mesh.CellCount <= MaxDirectCells));

    /// <summary>Starts the analysis of a system's factorisation.</summary>
    public void Begin(Part part)
    {
        if (begun.ContainsKey(part) || byPart[(int)part] is not null)
            return;
        SystemMatrix matrix = pattern.Sibling(part);
        RowWeights weights = new(matrix, coefficients, workspace.Arena);
        Deferred<EliminationTree>? analysis = MayFactorize(problem, budget)
            ? Factorization.Analyze(matrix, weights.Free, dissections, workspace.Team)
            : null;
        begun[part] = new(matrix, weights, analysis);
    }

    /// <summary>Follows a change of the coefficients.</summary>
    public void Reload()
    {
        foreach (LinearSystem? system in byPart)
        {
            system?.Weights.EstimateDiagonals();
            system?.Invalidate();
        }
    }

    private static bool MustFactorize(Problem problem, WorkBudget? budget) =>
        budget is not null || problem.Solver.Linear == LinearSolverKind.Direct;

    private LinearSystem Create(Part part)
    {
        Begin(part);
        (SystemMatrix matrix, RowWeights weights, Deferred<EliminationTree>? analysis) = begun[part];
        begun.Remove(part);
        NeutralModes modes = new(matrix, weights.Free, members.Width, workspace);
        if (part == Part.Coupled)
            matrix.Boundaries.TemperatureLevels.ForEach(modes.Add);
        modes.Levels = modes.Count;

        // Inertia decides the rigid motions of a transient flow. Nothing does otherwise.
        if (part != Part.Heat && (coefficients.Inertia == 0 || problem.Time is null))
            RigidMotions.ForEach(spaces, matrix.Boundaries.Flow, workspace.Math, motion => modes.Add(motion));
        if (part != Part.Heat)
            matrix.Boundaries.NetFlows.ForEach(modes.Hold);
        modes.Lasting = modes.Count;
        IPreconditioner? factors = analysis is null ? null : Factors(analysis.Value, matrix, weights, modes);
        IPreconditioner preconditioner = factors ?? Multigrid(matrix, weights, modes);
        Expression? viscosity = problem.Physics.Viscosity;
        return new(matrix, equations, weights, modes, preconditioner, gmres, members, workspace)
        {
            // A margin for the error estimate. Half or twice it moves the iterations by about 3%.
            AimedError = 0.3 * problem.Tolerance,
            Budget = budget,
            IsConstant = part == Part.Flow && coefficients.Inertia == 0
                && !(viscosity is not null
                    && (viscosity.DependsOn(Symbols.Temperature) || viscosity.DependsOn(Symbols.Time))),
        };
    }

    /// <summary>Null unless they are asked for or, under "auto", are the faster and fit in memory.</summary>
    private IPreconditioner? Factors(EliminationTree tree, SystemMatrix matrix, RowWeights weights, NeutralModes modes)
    {
        // Estimates: half as much again goes to work space, and the rest of the run needs 40% of the memory.
        double factorBytes = 1.5 * sizeof(float) * tree.FactorEntries, bytes = workspace.Arena.Bytes + factorBytes;
        bool fits = bytes < 0.6 * MachineMemory.Bytes;
        double limit = matrix.Part == Part.Coupled ? SteadyLimit : TransientLimit;
        bool pays = tree.FactorOperations < weights.Free.Rows * limit;
        if (MustFactorize(problem, budget))
            MemoryPlan.Check(problem, bytes, members.Count);
        else if (!fits || !pays)
            return null;
        bool isSmooth = workspace.Team.Size == 1 && members.Count == 1 && matrix.Part != Part.Coupled
            && problem.Time is { Step: not null, Control: not StepControl.Error }
            && tree.FactorEntries <= MaxSmoothEntries;
        int slices = budget is not null ? BoundedSlices : isSmooth ? SmoothSlices : 0;
        Factorization New() =>
            new(matrix, tree, modes, members, workspace, inSlices: slices > 0, mayHalve: budget is null);
        return slices == 0 ? New() : new RollingFactorization(New(), New(), slices);
    }

    private IPreconditioner Multigrid(SystemMatrix matrix, RowWeights weights, NeutralModes modes)
    {
        BlockPreconditioner Blocks(SystemMatrix of) =>
            new(of, weights, modes, problem.Solver.Linear == LinearSolverKind.Uzawa, members, workspace);
        return matrix.Part == Part.Coupled && coarser() is { } coarse
            ? new CoupledCycle(matrix, weights.Free, coarse, Blocks, workspace)
            : Blocks(matrix);
    }

    private sealed record Beginning(SystemMatrix Matrix, RowWeights Weights, Deferred<EliminationTree>? Analysis);
}
