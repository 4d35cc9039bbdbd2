namespace Plume.Analyses;

/// <summary>Steps a discrete problem, with the step that its controller chooses, and checks for a blow-up.</summary>
internal sealed class ControlledStepper : ITimeStepper
{
    /// <summary>The size of a field that nothing drives.</summary>
    private const double Negligible = 1e-15;

    private readonly IDiscreteProblem problem;
    private readonly TimePlan plan;
    private readonly Stepper stepper;
    private readonly Fluctuations? fluctuations;
    private readonly StepController controller;
    private readonly TemperatureMonitor temperatures;
    private readonly SpeedMonitor? speeds;
    private readonly RelativeChange relative = new();
    private readonly double naturalTime;

    public ControlledStepper(
        IDiscreteProblem problem, TimePlan plan, Fluctuations? fluctuations, TemperatureMonitor temperatures,
        SpeedMonitor? speeds, WarningLog warnings)
    {
        this.problem = problem;
        this.plan = plan;
        this.fluctuations = fluctuations;
        this.temperatures = temperatures;
        this.speeds = speeds;
        stepper = new(problem, plan);
        naturalTime = problem.Coefficients.NaturalTime(problem.Sizes.Length);
        controller = plan.Control switch
        {
            StepControl.Error => new ErrorController(problem, stepper, plan, fluctuations, naturalTime),
            StepControl.Fluctuation =>
                new FluctuationController(problem, History, fluctuations!, plan.Settings, warnings),
            _ => new StepController(plan.Settings.Step!.Value),
        };
    }

    public EnsembleSettings? Ensemble { get; init; }

    public WorkBudget? Budget { get; init; }

    public Solution Current => History[0];

    public double Time => Current.Time;

    public long Steps => History.Steps;

    public double Step => History.LastStep;

    public int Halvings => (controller as FluctuationController)?.Halvings ?? 0;

    private History History => stepper.History;

    public void Begin()
    {
        problem.Initial.Fill(Current, project: plan.Scheme.Midpoint, stepper.Scratch);
        if (Ensemble is { Breeding: { } breeding })
        {
            double step = plan.Settings.Step ?? 0.1 * naturalTime;
            problem.Members.Ranks.Together(
                () => BredVectors.Perturb(problem, plan, breeding, Ensemble.Seed, step, Current));
        }
        problem.Initial.Complete(Current, stepper.Scratch);
        temperatures.AllowInitial(Current);
        speeds?.AllowInitial(Current);
        fluctuations?.Measure(Current, stepper.Scratch);
    }

    public double Propose() => controller.Propose();

    public void TryStep(double step, double time)
    {
        Budget?.IsInForce = Steps >= plan.Scheme.Order;
        int? unsolved = stepper.Solve(step, time);
        if (unsolved is null && !controller.Accepts(step))
            return;
        if ((unsolved ?? speeds?.Inspect(History.Next) ?? temperatures.Inspect(History.Next)) is not int member)
        {
            History.Commit(step);
            fluctuations?.Measure(Current, stepper.Scratch);
        }
        else if (!controller.Retries(step))
        {
            string subject =
                problem.Members.Count > 1 ? $"In {problem.Members.Describe(member)}, the solution" : "The solution";
            string remedy = plan.Control == StepControl.Error
                ? "Refine the mesh, or check the size of the data."
                : "Shorten time.step, or set time.control = \"error\" to have it chosen; or refine the mesh.";
            string what = $"{subject} {(unsolved is null ? "blew up" : "could not be found")}";
            throw ITimeStepper.Failure(this, what, step, problem.Members.Units.Time, remedy);
        }
    }

    public StateChange Change()
    {
        double change = ChangeOver(1);
        // A midpoint scheme never damps what its solves have missed: that alternates from step to step, and cancels
        // over two.
        if (plan.Scheme.Midpoint && Steps > 1 && change < 100 * problem.Tolerance)
            change = Math.Min(change, ChangeOver(2) / 2);
        return new(change, 1, Step);
    }

    public void Serialize(StateArchive archive)
    {
        History.Serialize(archive, plan.Scheme.Order, plan.Scheme.Order + (plan.Control == StepControl.Error ? 1 : 0));
        controller.Serialize(archive);
        temperatures.Range.Serialize(archive);
        speeds?.Serialize(archive);
        relative.Serialize(archive);
        if (archive.IsLoading)
            fluctuations?.Measure(Current, stepper.Scratch);
    }

    public void Conclude() => temperatures.Range.WarnOfOvershoot();

    /// <summary>The worst member's: the mean of a pair of opposite disturbances is still while they grow.</summary>
    private double ChangeOver(int steps)
    {
        double noise = Math.Max(stepper.Scales.VelocityNoise * Math.Sqrt(problem.Sizes.FluidVolume), Negligible);
        double worst = 0;
        for (int block = 0; block < Current.Blocks.Length; block++)
        {
            problem.Math.Combine(stepper.Scratch, [Current.Blocks[block], History[steps].Blocks[block]], [1, -1]);
            SquaredNorms moved = problem.Norms(stepper.Scratch), size = problem.Norms(Current.Blocks[block]);
            for (int lane = 0; lane < problem.Members.Lanes(block); lane++)
            {
                double flow =
                    relative.Of(Part.Velocity, Math.Sqrt(moved.Velocity[lane]), Math.Sqrt(size.Velocity[lane]), noise);
                double heat = relative.Of(
                    Part.Heat, Math.Sqrt(moved.Temperature[lane]), Math.Sqrt(size.Temperature[lane]), Negligible);
                worst = Math.Max(worst, Math.Max(flow, heat));
            }
        }
        relative.Synchronize(problem.Members.Ranks);
        return problem.Members.Ranks.Max(worst);
    }
}
