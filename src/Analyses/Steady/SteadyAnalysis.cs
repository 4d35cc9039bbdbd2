namespace Plume.Analyses;

/// <summary>
/// Finds each member's steady state: from its own last state if it has one, else from the member before, and failing
/// that from rest.
/// </summary>
internal sealed class SteadyAnalysis : IAnalysis
{
    private readonly IDiscreteProblem problem;
    private readonly CoupledEquations equations;
    private readonly Continuation continuation;
    private readonly TemperatureMonitor temperatures;
    private readonly SolutionPath path;
    private readonly Block residual;

    /// <summary>
    /// By member: the load that its state belongs to, with 0 for no state, and the Ra of the full load then.
    /// </summary>
    private readonly double[] loads, rayleighs;

    private bool solving;

    public SteadyAnalysis(IDiscreteProblem problem, Continuation continuation, TemperatureMonitor temperatures)
    {
        this.problem = problem;
        this.continuation = continuation;
        equations = continuation.Equations;
        this.temperatures = temperatures;
        path = new(problem);
        residual = problem.NewState();
        problem.Initial.RequireTemperatureLevel(residual);
        Current = problem.NewSolution();
        loads = new double[Members.Count];
        rayleighs = new double[Members.Count];
    }

    public Solution Current { get; }

    public double Load => Members.Count == 1 ? loads[0] : 1;

    public bool HasResults =>
        Array.Exists(loads, load => load > 0) || (solving && Members.Count == 1 && continuation.Reached > 0);

    private MemberSet Members => problem.Members;

    public RunStatus Run(Action reached)
    {
        problem.Initial.RequireTemperatureLevel(residual);
        try
        {
            Members.Ranks.Together(SolveOwn);
        }
        catch (Exception error) when (error is SolveException or OperationCanceledException)
        {
            Conclude();
            reached();
            throw;
        }
        Conclude();
        reached();
        temperatures.Range.Data = Interval.Empty;
        temperatures.Range.Reset();
        if (temperatures.Inspect(Current) is not null)
        {
            throw new SolveException(
                "The steady state that was found lies far outside the range of the given temperatures. Refine or grade "
                    + "the mesh.");
        }
        temperatures.Range.WarnOfOvershoot();
        // A run that solves once has no use for the copy.
        if (Members.Count == 1 && Members.Version > 0)
            path.Add(Current.Mean);
        return RunStatus.Converged;
    }

    /// <summary>A single run may be saved while it solves, at the last load that it has reached.</summary>
    public void Serialize(StateArchive archive)
    {
        if (solving && Members.Count == 1)
            Adopt(0);
        archive.Serialize("steady.loads", loads);
        archive.Serialize("steady.rayleighs", rayleighs);
        archive.Require(loads.All(load => load is >= 0 and <= 1) && rayleighs.All(double.IsFinite), "steady.loads");
        for (int member = 0; member < Members.Count; member++)
        {
            if (loads[member] > 0)
                problem.Serialize(archive, "state0.member", Current.Blocks, member);
        }
        if (archive.IsLoading && HasResults)
            Conclude();
    }

    private void SolveOwn()
    {
        int block = 0;
        try
        {
            for (solving = true; block < Members.BlockCount; block++)
            {
                equations.Own = block;
                int member = equations.Member;
                double rayleigh = equations.Rayleigh;
                double load =
                    loads[member] * (rayleigh > 0 && rayleighs[member] > 0 ? rayleighs[member] / rayleigh : 1);
                bool followed = load > 0
                    ? (path.TryExtrapolate(residual) && continuation.FromGuess(residual))
                        || continuation.FromState(Current.Blocks[block], load)
                    : block > 0 && continuation.FromLastMember();
                if (!followed)
                    continuation.FromRest();
                Adopt(block);
            }
        }
        catch (Exception error) when (error is SolveException or OperationCanceledException)
        {
            // A single run keeps the last state that it reached. In an ensemble, the members that were not solved have
            // no figures.
            if (Members.Count == 1)
                Adopt(0);
            else
                loads.AsSpan(equations.Member, Members.BlockCount - block).Clear();
            throw;
        }
        finally
        {
            solving = false;
        }
    }

    private void Adopt(int block)
    {
        int member = Members.Member(block, 0);
        problem.Math.Copy(Current.Blocks[block], continuation.State);
        // On the way down from a higher Ra, the state is the full load of that one.
        loads[member] = Math.Min(continuation.Reached, 1);
        rayleighs[member] = problem.Coefficients.Rayleigh[member] * Math.Max(continuation.Reached, 1);
    }

    /// <summary>Measures every member's heat flows, and forms the mean.</summary>
    private void Conclude()
    {
        Current.Balance.Clear();
        for (int block = 0; block < Members.BlockCount; block++)
        {
            equations.Own = block;
            Block state = Current.Blocks[block];
            equations.SetSteady(loads[equations.Member]);
            if (equations.Load == 0 && Members.Count > 1)
                state.Span.Fill(double.NaN);
            problem.Linearize(state);
            problem.MeasureHeat(equations.Posed, state, residual, Current.Balance);
        }
        Current.Balance.SumOver(Members.Ranks);
        Members.AllGather(loads);
        Members.AllGather(rayleighs);
        Current.Average();
    }
}
