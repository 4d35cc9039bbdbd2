namespace Plume.Fem;

/// <summary>
/// The same problem on a coarser mesh. It finds the way to a steady state cheaply, and gives multigrid the large
/// scales, on which buoyancy ties flow and heat together.
/// </summary>
internal sealed class CoarseLevel(FiniteElementProblem fine, FiniteElementProblem coarse, CoarseStatement statement)
    : ICoarseProblem, ICoarseGrid
{
    private readonly Deferred<Transfer> up = fine.Workspace.Team.Defer(
        () => new Transfer(coarse.Spaces, fine.Spaces, statement.VertexTargets, fine.Workspace.Team));

    private Deferred<Transfer>? down;
    private Gmres? inner;
    private Block state, residual, correction;

    public IDiscreteProblem Problem => coarse;

    /// <summary>From the coarse mesh to the fine one.</summary>
    public Transfer Up => field ??= up.Value;

    public static CoarseLevel? Of(Problem problem, FiniteElementProblem fine)
    {
        // A shift of the level would part the buoyancy from a curve of the density, or from the fluid outside.
        bool feelsLevel = fine.Coefficients.Form == Form.Plain && !problem.HasOpenings
            && problem.Physics.Buoyancy is null;
        Interval given = feelsLevel ? fine.Boundaries.Temperatures(0, 0) : Interval.Empty;

        // Judgements of where a coarser mesh repays its set-up.
        if (fine.Unknowns < (fine.Spaces.Dimension == 2 ? 6000 : 12000)
            || CoarseStatement.Of(problem, fine.Spaces.Domain, given) is not { } statement)
        {
            return null;
        }
        try
        {
            // What is doubtful on a coarse mesh alone is no concern of the user's.
            return new(fine, new(statement.Problem, fine.Members, fine.Workspace, new(), isCoarse: true), statement);
        }
        catch (InputException)
        {
            // The problem is valid on its own mesh, so this one is just too coarse for it.
            return null;
        }
    }

    public void Prolong(Block coarseState, Block fineState)
    {
        Up.Interpolate(coarseState, fineState);
        AddTemperature(fine.Spaces, fineState, statement.Level);
    }

    public void Coarsen(Block fineState, Block coarseState)
    {
        Down().Value.Interpolate(fineState, coarseState);
        AddTemperature(coarse.Spaces, coarseState, -statement.Level);
    }

    public void Prepare(Block blank)
    {
        Down();
        coarse.Systems[Part.Coupled].PrepareRoughSolves();
        if (coarse.Systems[Part.Coupled].IsIterative)
            inner = new(fine.Workspace.Math, fine.Workspace.Arena, coarse.Spaces.Rows, 1, LinearSystem.RoughIterations);
        state = Problem.NewState();
        residual = Problem.NewState();
        correction = Problem.NewState();
        Coarsen(blank, state);
        Up.Restrict(blank, residual);
    }

    public void Refresh(SystemMatrix jacobian)
    {
        (Block point, int block, double time) = jacobian.Point;
        Coarsen(point, state);
        coarse.Linearize(state);
        coarse.Equations.UpdateGravity(block, time);
        coarse.UpdateProperties(state, block, time);
        coarse.Equations.Linearize(state, block, time);
        LinearSystem system = coarse.Systems[Part.Coupled];
        system.Matrix.Terms = jacobian.Terms;
        system.Matrix.Point = (state, block, time);
        system.Refresh();
        system.Rescale(coarse.ScalesOf(state, jacobian.Terms.Rayleigh), jacobian.Terms.Sigma);
    }

    public void Apply(Block x, Block y)
    {
        Up.Restrict(x, residual);
        coarse.Systems[Part.Coupled].SolveRoughly(residual, correction, inner);
        Up.Interpolate(correction, y);
    }

    private Deferred<Transfer> Down() => down ??= fine.Workspace.Team.Defer(
        () => new Transfer(fine.Spaces, coarse.Spaces, Origins(), fine.Workspace.Team));

    private static void AddTemperature(StateLayout layout, Block state, double change)
    {
        Span<double> temperature = layout.Values(state, layout.TemperatureField);
        TensorPrimitives.Add(temperature, change, temperature);
    }

    /// <summary>For each coarse vertex, a fine one that became it.</summary>
    private int[] Origins()
    {
        int[] origins = new int[coarse.Spaces.Domain.Mesh.VertexCount];
        for (int vertex = statement.VertexTargets.Length - 1; vertex >= 0; vertex--)
            origins[statement.VertexTargets[vertex]] = vertex;
        return origins;
    }
}
