namespace Plume.Simulation;

/// <summary>
/// A discretisation, joined with the analysis that the problem asks for and with the outputs of its state.
/// </summary>
/// <param name="Describe">Tries the data and describes the mesh, in place of a run.</param>
internal sealed record Engine(
    IDiscretization Discretization, IAnalysis Analysis, IOutputs Outputs, EnsembleStatistics? Ensemble,
    Func<CaseReport> Describe)
{
    /// <summary>
    /// The compact scheme marches to a steady state, and is looked at only once in so many steps: a judgement.
    /// </summary>
    private const int StepsPerLook = 50;

    /// <summary>Null where no state is tested.</summary>
    public StabilityLog? Stability { get; private init; }

    /// <summary>Says where the real flow is likely to be of another kind than the final state.</summary>
    public Action<RunStatus> CheckRegime { get; private init; } = _ => { };

    public static Engine Compact(Problem problem, Ranks ranks, Workspace workspace, WarningLog warnings)
    {
        CompactProblem compact = new(problem, ranks, workspace, warnings, () => TimePlan.OfCompact(problem, warnings));
        DataSchedule schedule = new(compact.Problem, compact.Members);
        Settling settling = new(problem, compact.Settings, compact.Coefficients, compact.Length, schedule, warnings);
        TimeMarch march = new(
            compact.Stepper, compact.Settings, settling, schedule, problem.Units.Time, warnings,
            problem.Time is null ? StepsPerLook : 1);
        return new(compact, march, compact.Outputs, null, compact.Describe);
    }

    public static Engine FiniteElements(
        Problem problem, Ranks ranks, Workspace workspace, WarningLog warnings, WorkBudget? budget,
        NewtonProgress progress)
    {
        DataChecks.WarnOfUnused(problem, warnings);
        TimePlan? plan = problem.Time is { } time ? TimePlan.Of(problem, time, warnings) : null;
        if (budget is not null)
            TimePlan.RequireBoundedWork(plan, problem.Solver.Linear);
        MemberSet members = new(problem, ranks);
        MemoryPlan.CheckCounts(problem, members.Own);
        FiniteElementProblem discrete = new(problem, members, workspace, warnings, budget);
        discrete.Boundaries.Flow.CheckInflow(0, 0);
        TemperatureMonitor temperatures = new(discrete, new(problem, members, warnings));
        Fluctuations? fluctuations = problem.Ensemble is null ? null : new(discrete, plan?.Control);

        StabilityLog log = new(discrete, warnings);

        Engine Join(IAnalysis analysis, Func<Solution> current, Func<int> halvings)
        {
            IOutputs outputs = discrete.Outputs(current);
            EnsembleStatistics? ensemble =
                problem.Ensemble is { } settings
                    ? new(discrete, discrete.Readings, fluctuations!, settings, current, halvings)
                    : null;
            discrete.CheckData();
            long bytes = discrete.CheckMemory();
            return new(discrete, analysis, outputs, ensemble, () => discrete.Describe(current(), bytes))
            {
                Stability = log,
                CheckRegime = status => FlowRegime.Check(
                    discrete.Statement, discrete.Form, discrete.Sizes, discrete.Coefficients, current().Mean,
                    status == RunStatus.Averaged, warnings),
            };
        }

        if (plan is null)
        {
            Continuation continuation = new(discrete, problem.Exact is not null, warnings, progress)
            {
                HoldsBranch = problem.Solver.HoldsBranch,
            };
            SteadyAnalysis steady = new(discrete, continuation, temperatures, log, warnings);
            return Join(steady, () => steady.Current, () => 0);
        }
        SpeedMonitor? speeds =
            members.Count > 1 ? new(discrete, problem.Force() is null && problem.Physics.Viscosity is null) : null;
        ControlledStepper stepper = new(discrete, plan, fluctuations, temperatures, speeds, warnings)
        {
            Ensemble = problem.Ensemble,
            Budget = budget,
        };
        DataSchedule schedule = new(problem, members);
        Settling settling =
            new(problem, plan.Settings, discrete.Coefficients, discrete.Sizes.Length, schedule, warnings)
            {
                MayBeUnstable = () =>
                        problem.Unstable == Unstable.Ignore && Patterns.IsTopHeavy(discrete.Form, stepper.Current.Mean),
            };
        RestTest rest = new(discrete, stepper, log, follows: problem.Unstable == Unstable.Follow);
        TimeMarch march = new(stepper, plan.Settings, settling, schedule, problem.Units.Time, warnings)
        {
            MayRest = () => problem.Unstable == Unstable.Ignore || rest.Passes(),
        };
        return Join(march, () => stepper.Current, () => stepper.Halvings);
    }
}
