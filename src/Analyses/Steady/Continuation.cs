namespace Plume.Analyses;

/// <summary>
/// Follows the steady state as the load grows from 0, where the fluid only conducts, to 1. Coarser meshes go ahead as
/// far as they easily can. Each step multiplies the load by a ratio, which follows from how hard Newton's method found
/// the last. Pseudo-time steps cross the gaps. The constants are judgements: on the examples, half or twice any of them
/// changes the Newton iterations by under 10%, except where a comment says otherwise.
/// </summary>
internal sealed class Continuation
{
    /// <summary>
    /// The first ratio from rest and from a given state, the greatest, and that which clears a turning point.
    /// </summary>
    private const double FirstRatio = 8, RestartRatio = 3, MaxRatio = 30, JumpRatio = 1.5;

    /// <summary>Below these the branch has turned back, and a coarse mesh gives up.</summary>
    private const double MinRatio = 1.08, MinCoarseRatio = 1.5;

    /// <summary>Newton's method converges from rest to a flow of about this Péclet and Reynolds number.</summary>
    private const double EasyPeclet = 25;

    /// <summary>
    /// A state on the way only has to be a good start for the next. One for multigrid, whose steps are dear, is closer.
    /// </summary>
    private const double RoughTolerance = 0.05, StartTolerance = 0.01;

    /// <summary>
    /// After a Newton step of this size, a start at a lower load is cheaper, and less likely to end on another branch.
    /// </summary>
    private const double FarOff = 0.8;

    /// <summary>
    /// A coarse mesh in 3D stops where its cells are so many boundary layers wide. Beyond that it may still converge,
    /// but to a state from which the fine one does not. If that is beyond the given load it finishes, since a short
    /// last step would cost the fine mesh a factorisation.
    /// </summary>
    private const double MostLayers = 12, NearlyFull = 0.55;

    private const int MaxSteps = 80;

    private readonly IDiscreteProblem problem;
    private readonly BlockMath math;
    private readonly CoupledEquations equations;
    private readonly Continuation? coarse;
    private readonly bool isCoarse, isManufactured;
    private readonly WarningLog warnings;
    private readonly Newton newton;
    private readonly PseudoTime pseudoTime;
    private readonly Tangent tangent;
    private readonly Block trial, residual, earlier;
    private Onset? onset;
    private double earlierLoad;

    /// <summary>The load at which it stops.</summary>
    private double goal = 1;
    private bool pinsPattern = true, startsMultigrid;

    /// <param name="isManufactured">Whether an exact solution drives it, which has no onset and no coarse copy.</param>
    /// <param name="isCoarse">Whether this is a coarse mesh, which may stop wherever the going gets hard.</param>
    public Continuation(
        IDiscreteProblem problem, bool isManufactured, WarningLog warnings, NewtonProgress? progress,
        bool isCoarse = false)
    {
        this.problem = problem;
        math = problem.Math;
        this.isManufactured = isManufactured;
        this.warnings = warnings;
        this.isCoarse = isCoarse;
        problem.BeginSystem(Part.Coupled);
        if (!isManufactured && problem.Coarser is { } coarser)
            coarse = new(coarser.Problem, isManufactured, warnings, progress, isCoarse: true);
        equations = new(problem, progress);
        newton = new(math, problem.Workspace.Arena, problem.Layout.Rows);
        pseudoTime = new(problem, equations);
        State = problem.NewState();
        trial = problem.NewState();
        residual = problem.NewState();
        earlier = problem.NewState();
        tangent = new(problem, equations, State, trial);
    }

    public CoupledEquations Equations => equations;

    /// <summary>The steady state at the load that has been <see cref="Reached"/>.</summary>
    public Block State { get; }

    public double Reached { get; private set; }

    /// <inheritdoc cref="SolverSettings.HoldsBranch"/>
    public bool HoldsBranch { get; init; }

    /// <summary>Tries to turn the state into that of the equations' present member.</summary>
    public bool FromLastMember() => Polish() && IsTrusted();

    /// <summary>
    /// Tries to go on from a steady state of a nearby problem, which is taken to belong to the given load of this one.
    /// </summary>
    public bool FromState(Block state, double load)
    {
        math.Copy(State, state);
        Reached = load;
        earlierLoad = 0;
        equations.Load = load;
        equations.ImposeBoundaryValues(State);
        // The state may come from another mesh, and no correction changes the level of the pressure or a rigid motion.
        problem.BoundaryValues.RemovePressureLevels(State);
        problem.Patterns.Pin(State);
        if (load > 1)
        {
            tangent.Find(Reached, residual);
            tangent.Predict(Reached, 1);
        }
        bool arrived = load == 1 ? Polish() : load > 1 ? Correct(1).Converged : TryFollow();
        return arrived && IsTrusted() && Unpin();
    }

    /// <summary>Tries Newton's method alone from a guess, and keeps the state if that fails.</summary>
    public bool FromGuess(Block guess)
    {
        math.Copy(trial, guess);
        problem.BoundaryValues.RemovePressureLevels(trial);
        return equations.System.InOneRound(() => Correct(1).Converged) && IsTrusted() && Unpin();
    }

    /// <summary>The same from a state that the flow has come to by itself, which may be one of rest.</summary>
    public bool FromNearby(Block guess)
    {
        math.Copy(trial, guess);
        problem.BoundaryValues.RemovePressureLevels(trial);
        equations.System.Invalidate();
        try
        {
            return Correct(1).Converged && Unpin();
        }
        catch (SolveException)
        {
            // Multigrid stalls on a flow that is far from steady.
            return false;
        }
    }

    /// <summary>Writes the state of conduction, and says whether that has warm fluid under cold.</summary>
    public bool IsTopHeavyAtRest(Block rest)
    {
        math.Copy(earlier, State);
        Conduct();
        math.Copy(rest, State);
        math.Copy(State, earlier);
        earlierLoad = 0;
        return problem.Patterns.IsTopHeavy(rest);
    }

    public void FromRest()
    {
        Reached = earlierLoad = 0;
        if (!isCoarse && problem.Statement.Initial.From is not null && FromStoredFields())
            return;
        if (!FromCoarserMesh() || !TryFollow())
            FromConduction(problem.Initial.AreStated);
        if (isCoarse || Unpin())
            return;
        FromConduction(useInitial: false);
        if (!Unpin())
            throw Failure("a pattern died away, and the fluid did not come to rest");
    }

    /// <summary>Over a heated floor, Newton's method finds the motionless state whether or not it is stable.</summary>
    private bool IsTrusted() => HoldsBranch || Moves(State) || !problem.Patterns.IsTopHeavy(State);

    private bool Moves(Block state)
    {
        const double ConvectingPeclet = 3;
        return Speed(state) * problem.Sizes.Length > ConvectingPeclet;
    }

    private bool Polish()
    {
        math.Copy(trial, State);
        return Correct(1).Converged;
    }

    /// <summary>
    /// The mesh itself pushes a pinned pattern a little. If that matters, it may settle where it likes, or is reported.
    /// </summary>
    /// <returns>False if the pattern has died away, and the state still shows the force that held it.</returns>
    private bool Unpin()
    {
        const double NegligibleDrift = 1e-3;
        IPatterns patterns = problem.Patterns;
        int pinned = patterns.Pinned;
        if (pinned == 0)
            return true;
        // A pattern that has died away must not be held up either.
        patterns.Pin(State);
        equations.Residual(State, residual);
        double drift = patterns.Drift(residual);
        if (patterns.Pinned == pinned && drift < NegligibleDrift * equations.Scales.Velocity)
            return true;
        bool alive = patterns.Pinned > 0;
        equations.System.Invalidate();
        pinsPattern = false;
        bool settled = Polish();
        pinsPattern = true;
        if (!settled && alive)
        {
            warnings.Warn(
                "The pattern was held still, but would drift at a speed of about "
                + $"{problem.Members.Units.Velocity.Format(drift, 2)}. A transient run shows how.");
        }
        return settled || alive;
    }

    private double Speed(Block state) =>
        Math.Sqrt(
            problem.Norms(state, Part.Velocity).Velocity[0] / Math.Max(problem.Sizes.FluidVolume, double.Epsilon));

    private bool FromStoredFields()
    {
        math.Clear(earlier);
        problem.Initial.Interpolate([earlier], equations.Own);
        if (FromNearby(earlier))
            return true;
        Reached = earlierLoad = 0;
        return false;
    }

    private bool FromCoarserMesh()
    {
        if (coarse is null)
            return false;
        try
        {
            equations.System.Anticipate();
            coarse.equations.Own = equations.Own;
            coarse.startsMultigrid = equations.System.IsIterative;
            coarse.FromRest();
            coarse.equations.System.Retire();
            foreach ((Block state, double load) in new[]
            {
                (coarse.State, coarse.Reached), (coarse.earlier, coarse.earlierLoad),
            })
            {
                if (load == 0)
                    break;
                problem.Coarser!.Prolong(state, trial);
                bool hasOther = load > coarse.earlierLoad && coarse.earlierLoad > 0;
                if (Correct(load, hasOther ? FarOff : double.PositiveInfinity).Converged)
                    return true;
            }
        }
        catch (Exception error) when (error is InputException or SolveException)
        {
            // If the fault is not the coarse mesh's own, this mesh meets it too.
        }
        return false;
    }

    /// <summary>A coarse mesh can lead onto a false branch, from which this one must start again by itself.</summary>
    private bool TryFollow()
    {
        try
        {
            Follow(0);
            return true;
        }
        catch (SolveException) when (!equations.System.IsIterative)
        {
            return false;
        }
    }

    private void FromConduction(bool useInitial)
    {
        Reached = earlierLoad = 0;
        Conduct();
        Block guess = useInitial ? earlier : default;
        if (useInitial)
        {
            math.Copy(guess, State);
            problem.Initial.Interpolate([guess], equations.Own);
        }
        tangent.Find(Reached, residual);
        double peclet = Speed(tangent.Slope) * problem.Sizes.Length;
        if (isCoarse && problem.Layout.Dimension == 3 && problem.Sizes.HasFluid)
        {
            double layers = FlowRates.Of(problem, State, equations.Rayleigh).WaveNumber * problem.Sizes.MeanCell.Value;
            goal = Math.Pow(MostLayers / layers, 4) is < NearlyFull and double most ? most : 1;
        }
        double? critical = isManufactured || equations.Rayleigh == 0 || !problem.Patterns.IsTopHeavy(State)
            ? null
            : (onset ??= new(problem, equations)).Find(State, tangent.Slope, peclet, guess);
        // Near the onset, a coarse mesh may be wrong about whether there is any flow.
        if (isCoarse && critical is > 0.4 and < 1.5)
            return;
        if (critical < 1)
        {
            // In 3D some patterns, such as crossed rolls, exist only far above the onset. A guess must meet them at the
            // full load. From 1.5 to 4 times the onset serves the examples; at the onset itself they fall back to rest.
            if (problem.Layout.Dimension == 2 || !useInitial || !Convects(guess, 1))
                StartConvecting(Math.Min(1, 2 * critical.Value));
        }
        else if (useInitial)
        {
            math.Copy(trial, guess);
            Correct(1);
        }
        Follow(Math.Min(1, EasyPeclet * Math.Min(1, problem.Coefficients.Prandtl) / peclet));
    }

    private void Conduct()
    {
        void Start()
        {
            math.Clear(State);
            problem.Initial.FillUniform(State, equations.Own);
            equations.ImposeBoundaryValues(State);
        }

        equations.SetSteady(0);
        problem.Patterns.Release();
        Start();
        // Frozen conductivities keep the temperature within its data, and Newton's method ends what they cannot.
        bool Iterate(bool isFrozen) =>
            equations.Iterate(State, Part.Heat, isFrozen, residual, trial, RoughTolerance / 10);
        if (!(problem.NonlinearHeat is not null && Iterate(isFrozen: true)) && !Iterate(isFrozen: false))
        {
            // The state is still read, and the laws of T need not hold where it ran to.
            Start();
            throw new SolveException("The conduction problem could not be solved. "
                + (problem.Statement.HasFeedback()
                ? SolveException.Runaway : "Look for extreme conductivities or very thin cells."));
        }
    }

    private void StartConvecting(double load)
    {
        for (double boost = 1; boost <= 4; boost *= 2)
        {
            onset!.Seed(tangent.Slope, load, boost);
            if (Convects(tangent.Slope, load))
                return;
        }
        string critical = Formatted.Number(onset!.Load * equations.Rayleigh);
        throw Failure(
            $"the motionless state is unstable above Ra = {critical}, and no steady flow was found beyond it");
    }

    private bool Convects(Block start, double load) =>
        Relax(start, load) && onset!.IsConvecting(trial, load) && Correct(load).Converged;

    /// <param name="firstLoad">The one to try if none has been reached.</param>
    private void Follow(double firstLoad)
    {
        double ratio = Reached > 0 && Reached != coarse?.goal ? RestartRatio : FirstRatio, tangentLoad = 0;
        for (int steps = 0; Reached < goal; steps++)
        {
            if (steps == MaxSteps)
                throw Failure(null);
            if (tangentLoad != Reached)
                tangent.Find(Reached, residual);
            tangentLoad = Reached;
            // Equal ratios reach the end without a short last step.
            double left = Math.Max(1, Math.Ceiling(Math.Log(goal / Reached, ratio) - 0.1));
            double load = Reached == 0 ? Math.Min(firstLoad, goal) : goal * Math.Pow(Reached / goal, 1 - 1 / left);
            double tried = load / Reached;
            tangent.Predict(Reached, load);
            // Each step costs more in 3D. But beside the faint stirring of a fluid at rest, any step is large.
            bool isWary = problem.Layout.Dimension == 3 && Reached > 0 && Moves(State);
            NewtonResult result = Correct(load, isWary ? FarOff : double.PositiveInfinity);
            // Growth by the power 1.8 costs 18% more iterations.
            if (result.Converged)
            {
                ratio = Math.Min(
                    MaxRatio, Math.Pow(ratio, result.Iterations <= 2 ? 1.4 : result.Iterations <= 4 ? 1 : 0.7));
            }
            else if (Reached == 0)
            {
                firstLoad /= 6;
            }
            else
            {
                ratio = Math.Pow(tried, 0.4);
            }
            if (isCoarse && ratio < MinCoarseRatio)
                return;
            if (ratio >= MinRatio)
                continue;
            // The branch has turned back, so the flow must find another by itself.
            double beyond = Math.Min(1, JumpRatio * Reached);
            bool jumps = !(HoldsBranch && firstLoad == 0) && Relax(State, beyond) && Correct(beyond).Converged;
            ratio = jumps ? JumpRatio : throw Failure(null);
        }
    }

    /// <summary>Newton's method from the trial state, which becomes the state if it converges.</summary>
    private NewtonResult Correct(double load, double reach = double.PositiveInfinity)
    {
        Prepare(load);
        if (load != Reached)
            equations.System.Invalidate();
        bool final = load == 1 && !isCoarse;
        double tolerance = final ? problem.Tolerance : load == 1 && startsMultigrid ? StartTolerance : RoughTolerance;
        NewtonResult result = newton.Solve(equations, trial, tolerance, final ? 20 : 10, reach);
        if (result.Converged)
        {
            math.Copy(earlier, State);
            math.Copy(State, trial);
            earlierLoad = Reached;
            Reached = load;
        }
        return result;
    }

    private bool Relax(Block start, double load)
    {
        math.Copy(trial, start);
        Prepare(load);
        return pseudoTime.Relax(trial);
    }

    private void Prepare(double load)
    {
        equations.SetSteady(load);
        equations.ImposeBoundaryValues(trial);
        problem.Patterns.Release();
        if (pinsPattern)
            problem.Patterns.Pin(trial);
        else
            equations.System.RemoveModes(trial);
    }

    private NoSteadyStateException Failure(string? cause)
    {
        // A heater's Ra is not known before its solution.
        bool isHeated = problem.Members.Units.Scales is { FollowsHeating: true };
        cause ??= !problem.Sizes.HasFluid ? "Newton's method does not converge"
            : equations.Rayleigh > 0 && !isHeated
            ? $"the solver got as far as Ra = {Formatted.Number(Reached * equations.Rayleigh)} of "
                + $"{Formatted.Number(equations.Rayleigh)}"
            : $"the solver got as far as {Formatted.Number(100 * Reached)}% of "
                + (equations.Rayleigh > 0 ? "the gravity" : "the wall velocities and forces");
        string whose = problem.Members.Count > 1 ? $" for {problem.Members.Describe(equations.Member)}" : "";
        return new($"No steady state was found{whose}: {cause}");
    }
}
