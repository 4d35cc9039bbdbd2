namespace Plume.Fem;

/// <summary>
/// Solves for corrections to one part of a state: flexible GMRES on the matrix-free operator, with an ageing
/// preconditioner.
/// </summary>
internal sealed class LinearSystem(
    SystemMatrix matrix,
    BoussinesqEquations equations,
    RowWeights weights,
    NeutralModes modes,
    IPreconditioner preconditioner,
    Gmres gmres,
    MemberSet members,
    Workspace workspace) : ILinearSystem
{
    /// <summary>On the cube at Ra 1e6, 2 take the finest mesh from 212 iterations to 108, and 4 to 98.</summary>
    public const int RoughIterations = 2;

    /// <summary>A judgement: it allows two retries with shorter steps.</summary>
    private const int MaxStalls = 3;

    /// <summary>
    /// Each iteration stores two vectors a member. On the examples 1 costs 2% more iterations; 4 saves none.
    /// </summary>
    private const int WideRestart = 2;

    private readonly RefreshPolicy policy = new(members.BlocksPerMatrix);
    private readonly PressureLevels? levels =
        (matrix.Part & Part.Pressure) != 0 ? matrix.Boundaries.PressureLevels : null;
    private readonly Block rightSide = workspace.Arena.Block(weights.Free.Rows);
    private readonly Deflated deflatedMatrix = new(matrix, modes.RemoveFromResidual);
    private readonly Deflated deflatedPreconditioner = new(preconditioner, modes.RemoveFromSolution);
    private readonly Discretization spaces = matrix.Spaces;
    private readonly BlockMath math = workspace.Math;
    private Terms refreshed;
    private bool hasFactors, isRetired;
    private int stalls, freshIterations;

    public SystemMatrix Matrix => matrix;

    public ILinearOperator Operator => matrix;

    public RowWeights Weights => weights;

    public NeutralModes Modes => modes;

    public int FailedLane { get; private set; }

    /// <summary>Whether the matrix stays as it is until the next <see cref="Invalidate"/>.</summary>
    public bool IsConstant { get; init; }

    /// <summary>Relative to each field's scale.</summary>
    public required double AimedError { get; init; }

    /// <summary>Null solves every step in full.</summary>
    public WorkBudget? Budget { get; init; }

    public bool IsIterative => preconditioner is not (Factorization or RollingFactorization);

    public void Pose(in Equations posed, Block state = default)
    {
        matrix.Terms = equations.TermsOf(posed, matrix.Part);
        matrix.Point = (state, posed.Block, posed.Time);
    }

    public ILinearOperator Transpose { get; } = new Transposed(matrix);

    public void Rescale(FieldScales scales, double sigma) => weights.Update(scales, sigma);

    public void Anticipate() => (hasFactors ? null : preconditioner as Factorization)?.Anticipate();

    public void PrepareRoughSolves() => (preconditioner as Factorization)?.PrepareRoughSolves();

    public void PostponeRefresh()
    {
        policy.IsDue = !hasFactors || isRetired;
        policy.IsWorn = false;
    }

    public void Invalidate() => policy.IsDue = true;

    public void Retire()
    {
        (preconditioner as Factorization)?.Discard();
        isRetired = true;
        Invalidate();
    }

    public void RefreshWithOtherRanks()
    {
        double need = members.Ranks.Max(policy.IsDue ? 2 : policy.IsWorn ? 1 : 0);
        policy.IsDue = need == 2;
        policy.IsWorn = need == 1;
    }

    public T InOneRound<T>(Func<T> solves)
    {
        policy.IsHeld = true;
        try
        {
            return solves();
        }
        finally
        {
            policy.IsHeld = false;
            policy.EndRound();
        }
    }

    public double Norm(Block residual)
    {
        Block prepared = PrepareCopy(residual);
        return Math.Sqrt(math.Dot(prepared, prepared, weights.Residual)[0]) / weights.Unit;
    }

    public double RelativeSize(Block correction, Part part)
    {
        Block field = spaces.Slice(correction, part);
        return Math.Sqrt(math.Dot(field, field, spaces.Slice(weights.Error, part))[0]);
    }

    public bool Solve(Block residual, Block correction, FieldScales scales, double reduction)
    {
        math.Clear(correction);
        return Improve(PrepareCopy(residual), correction, 1, scales, reduction);
    }

    public bool Correct(Block residual, Block state, FieldScales scales)
    {
        Block x = spaces.Slice(state, matrix.Part);
        matrix.Rotate(x);
        return Improve(Prepare(spaces.Slice(residual, matrix.Part)), x, -1, scales, AimedError);
    }

    /// <summary>The Dirichlet values stay, and each region's mean pressure becomes zero.</summary>
    private bool Improve(Block b, Block x, double factor, FieldScales scales, double reduction)
    {
        using Profile.Scope timed = workspace.Profile.In(RunPhase.Krylov);
        bool solved = Budget is { IsInForce: true } budget && hasFactors
            ? ImproveWithin(budget, b, x, factor, scales, reduction)
            : ImproveFully(b, x, factor, scales, reduction);
        if (!solved)
            return false;
        matrix.Rotate(x, back: true);
        levels?.RemoveMeans(Pressure(x));
        return true;
    }

    private bool ImproveFully(Block b, Block x, double factor, FieldScales scales, double reduction)
    {
        // Judgements, like the quarter below: half or twice any changes the iterations by under 2%.
        if (matrix.Terms.Sigma > 3 * refreshed.Sigma + 10 || refreshed.Sigma > 3 * matrix.Terms.Sigma + 10
            || Math.Abs(matrix.Terms.Viscosity - refreshed.Viscosity) > 1e-3 * refreshed.Viscosity)
        {
            Invalidate();
        }
        while (true)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (policy.IsDue || (policy.IsWorn && preconditioner is not RollingFactorization))
                Refresh();
            else if (policy.IsWorn && ((RollingFactorization)preconditioner).Advance())
                TakeOver(isFresh: false);
            bool fresh = policy.IsFresh;
            int most = fresh
                ? preconditioner.MaxIterations
                : preconditioner.MaxIterations / 4 + (int)preconditioner.RefreshCost;
            // Fresh factors serve the later solves too, so they need not repay themselves in this one.
            double patience = fresh || IsIterative ? 0 : 0.3 * preconditioner.RefreshCost + 2 * freshIterations;
            KrylovResult result = Iterate(b, x, factor, scales, reduction, most, patience);
            policy.Solved(result.Iterations);
            freshIterations = fresh ? result.Iterations : freshIterations;
            policy.IsWorn &= !IsConstant;
            if (result.Converged)
                return true;
            Invalidate();
            if (result.Iterations == 0 || (fresh && !preconditioner.Strengthen()))
                return GiveUp(result.Iterations);
        }
    }

    /// <summary>Only a breakdown fails. The factors are renewed without pause, so they need no invalidating.</summary>
    private bool ImproveWithin(WorkBudget budget, Block b, Block x, double factor, FieldScales scales, double reduction)
    {
        ((RollingFactorization)preconditioner).Advance();
        KrylovResult result = Iterate(b, x, factor, scales, reduction, budget.Iterations);
        bool usable = result.Converged || result.Shortfall is > 0 and < double.PositiveInfinity;
        budget.Residual = Math.Max(budget.Residual, usable ? result.Shortfall * AimedError : 0);
        return usable;
    }

    private KrylovResult Iterate(
        Block b, Block x, double factor, FieldScales scales, double reduction, int most, double patience = 0)
    {
        weights.Update(scales, matrix.Terms.Sigma);
        KrylovResult result = gmres.Improve(deflatedMatrix, deflatedPreconditioner, b, x, factor, new()
        {
            Restart = b.Width > 1 && !IsIterative && !matrix.IsNonlocal ? WideRestart : 0,
            Reduction = reduction,
            Error = AimedError,
            MaxIterations = most,
            Patience = patience,
            ResidualWeights = weights.Residual,
            ErrorWeights = weights.Error,
        });
        workspace.Profile.LinearIterations += result.Iterations;
        FailedLane = result.FailedMember;
        return result;
    }

    public void RemoveModes(Block state)
    {
        Block x = spaces.Slice(state, matrix.Part);
        matrix.Rotate(x);
        modes.RemoveFromState(x);
        matrix.Rotate(x, back: true);
    }

    /// <summary>
    /// A coarse level's solve, in the axes of space: its factors alone, or a few iterations of multigrid.
    /// </summary>
    /// <param name="inner">
    /// For those iterations, since the system's own solver shares its vectors with the caller's.
    /// </param>
    public void SolveRoughly(Block residual, Block correction, Gmres? inner)
    {
        StoppingCriteria few = new()
        {
            Reduction = 0,
            MaxIterations = RoughIterations,
            ResidualWeights =
            weights.Residual
        };
        if (inner is null)
            deflatedPreconditioner.Apply(PrepareCopy(residual), correction);
        else
            inner.Solve(deflatedMatrix, deflatedPreconditioner, PrepareCopy(residual), correction, few);
        matrix.Rotate(correction, back: true);
    }

    public void Refresh()
    {
        if (matrix.Form.Viscosity is not null)
            weights.EstimateDiagonals();
        preconditioner.Refresh();
        TakeOver(isFresh: true);
    }

    private void TakeOver(bool isFresh)
    {
        if (!isFresh && matrix.Form.Viscosity is not null)
            weights.EstimateDiagonals();
        modes.FindResponses(preconditioner);
        policy.Refreshed(preconditioner.RefreshCost, isFresh);
        refreshed = matrix.Terms;
        hasFactors = true;
        isRetired = false;
    }

    /// <summary>
    /// A caller may try a shorter step, but an iteration that stalls again and again only wastes the user's time.
    /// </summary>
    private bool GiveUp(int iterations) =>
        !IsIterative || iterations < preconditioner.MaxIterations || ++stalls < MaxStalls
            ? false
            : throw new SolveException(
                $"The linear solver stalled {MaxStalls} times, each after {iterations} iterations. "
                + SolveException.PartialResults + "Set solver.linear = \"direct\" if the memory allows; "
                + "otherwise refine the mesh where the flow is fast, or take short time steps.");

    private Block PrepareCopy(Block residual)
    {
        math.Copy(rightSide, residual);
        return Prepare(rightSide);
    }

    private Block Prepare(Block b)
    {
        matrix.Rotate(b);
        levels?.MakeSolvable(Pressure(b));
        modes.RemoveFromResidual(b);

        // Where a mode took nearly all of it, the round-off of that is much of what is left.
        modes.RemoveFromResidual(b);
        return b;
    }

    private Block Pressure(Block x) => x.Slice(spaces.StartOf(Part.Pressure), spaces.Pressure.Rows);

    private sealed class Transposed(SystemMatrix matrix) : ILinearOperator
    {
        public void Apply(Block x, Block y) => matrix.Apply(x, y, transposed: true);
    }

    private sealed class Deflated(ILinearOperator inner, Action<Block> project) : ILinearOperator
    {
        public void Apply(Block x, Block y)
        {
            inner.Apply(x, y);
            project(y);
        }
    }
}
