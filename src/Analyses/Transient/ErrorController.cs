namespace Plume.Analyses;

/// <summary>
/// Keeps each step's relative error near a tolerance, judging it by the distance from an extrapolation of the scheme's
/// own order. In an ensemble the worst member counts, and the explicit fluctuation sets a stability limit too.
/// </summary>
internal sealed class ErrorController(
    IDiscreteProblem problem, Stepper stepper, TimePlan plan, Fluctuations? fluctuations, double naturalTime)
    : StepController(plan.Tolerance * Math.Min(naturalTime, plan.Settings.End ?? naturalTime))
{
    /// <summary>
    /// A changed step ages the factorisations: on the cavity, 1.12 takes 5% fewer steps and 10% more of those.
    /// </summary>
    private const double MinGrowth = 1.25;

    /// <summary>Variable-step BDF2 is zero-stable below a ratio of 1 + √2.</summary>
    private const double MaxGrowth = 2;

    /// <summary>
    /// While a linear scheme settles, the error that a step may make over its change. On the cavity, half costs 46%
    /// more steps; twice saves 19%, but is nearer the stability limit.
    /// </summary>
    private const double SettlingError = 2e-3;

    /// <summary>
    /// Safeguards, by judgement, like the factors below: so many steps at least sample the data of a run, and settling
    /// takes no step below this fraction of the longest so far, so that round-off cannot stall it.
    /// </summary>
    private const double MinSteps = 25, SettlingStep = 0.05;

    /// <summary>Of a double, over the least of the <see cref="FieldScales"/>, with a digit to spare.</summary>
    private const double RoundOff = 1e-11;

    /// <summary>A judgement: while a run of variable order settles, a step's error over its change.</summary>
    private const double MotionError = 0.01;

    private readonly double longest = plan.Settings.End / MinSteps ?? 100 * problem.Sizes.Length * problem.Sizes.Length;
    private double peakVelocity, peakTemperature, peakStep;

    /// <summary>Null for a scheme of one order.</summary>
    private OrderControl? Orders =>
        plan.Scheme.HasVariableOrder ? field ??= new(stepper.History, plan.Scheme, Deviation) : null;

    private double Shortest =>
        Math.Max(1e-2 * plan.Tolerance * Math.Min(naturalTime, longest), 1e-12 * stepper.History[0].Time);

    /// <summary>A field that dies away is not followed into its round-off.</summary>
    private double Velocity =>
        Math.Max(stepper.Scales.Velocity, Math.Max(1e-3 * peakVelocity, 10 * stepper.Scales.VelocityNoise));

    /// <inheritdoc cref="Velocity"/>
    private double Temperature => Math.Max(stepper.Scales.Temperature, 1e-6 * peakTemperature);

    public override double Propose()
    {
        double stable = fluctuations?.StableStep() ?? double.PositiveInfinity;
        return Step = Math.Min(Step > stable ? 0.8 * stable : Step, longest);
    }

    public override int? OrderFor(double next) => Orders?.Choose(next);

    public override bool Accepts(double taken)
    {
        History history = stepper.History;
        int order = Orders?.Order ?? plan.Scheme.Order;

        // The first steps are too short to matter, and give the estimate its points.
        if (history.Smooth <= order)
            return true;
        peakVelocity = Math.Max(peakVelocity, stepper.Scales.Velocity);
        peakTemperature = Math.Max(peakTemperature, stepper.Scales.Temperature);
        peakStep = Math.Max(peakStep, history.LastStep);

        double deviation = Deviation(order + 1), truncation = deviation * plan.Scheme.MilneAt(order);
        double artificial = plan.Mu > 0 ? ArtificialError(taken) : 0;
        double error = (truncation + artificial) / plan.Tolerance;
        double factor = 0.8 * Math.Pow(error, artificial > truncation ? -0.5 : -1.0 / (order + 1));

        // A linear scheme's step would grow to its stability limit, and the flow would tremble there at the tolerance
        // for ever.
        if (plan.Settings.UntilSteady is not null && !plan.Scheme.Coupled && truncation > RoundOff)
        {
            double calm =
                Math.Pow(SettlingError * (order == 1 ? 10 : 1) * Deviation(1) / truncation, 1.0 / order);
            factor = Math.Min(factor, Math.Max(calm, Math.Max(0.7, SettlingStep * peakStep / taken)));
        }
        factor = Orders?.Judge(deviation, Aim(), taken, isAccepted: error <= 1.5) ?? factor;
        if (factor < 0.9 || (factor > MinGrowth && taken >= 0.99 * Step))
            Step = Math.Max(taken * Math.Clamp(factor, 0.2, MaxGrowth), Shortest);

        // No step resolves a jump in the data, so one that is short enough crosses it.
        return error <= 1.5 || taken <= Shortest;
    }

    public override bool Retries(double taken)
    {
        Step = taken / 4;
        return taken > Shortest;
    }

    public override void Serialize(StateArchive archive)
    {
        Step =
            archive.Has("rule.step") ? archive.Serialize("rule.step", Step) : Math.Max(Step, stepper.History.LastStep);
        peakVelocity = archive.SerializeOptional("rule.peak_velocity", peakVelocity);
        peakTemperature = archive.SerializeOptional("rule.peak_temperature", peakTemperature);
        peakStep = archive.SerializeOptional("rule.peak_step", peakStep);
        archive.Require(Step > 0, "rule.step");
        Orders?.Serialize(archive);
    }

    /// <summary>Whether a small motion grows or dies away shows only if its own size sets the error.</summary>
    private double Aim() => plan.Settings.UntilSteady is null
        ? plan.Tolerance
        : Math.Min(plan.Tolerance, Math.Max(MotionError * Deviation(1), 3 * problem.Tolerance));

    /// <summary>The worst member's relative distance from the polynomial through so many of its last states.</summary>
    private double Deviation(int points)
    {
        History history = stepper.History;
        double worst = 0;
        for (int block = 0; block < history.Next.Blocks.Length; block++)
        {
            history.Extrapolate(stepper.Scratch, block, points, history.Next.Time);
            problem.Math.Combine(stepper.Scratch, [stepper.Scratch, history.Next.Blocks[block]], [1, -1]);
            worst = Math.Max(worst, Size(Part.Velocity) / Velocity);
            worst = Math.Max(worst, Size(Part.Heat) / Temperature);
        }
        return problem.Members.Ranks.Max(worst);
    }

    private double Size(Part part)
    {
        Block miss = problem.Layout.Slice(stepper.Scratch, part);
        PerMember squares = problem.Math.Dot(miss, miss);
        return Math.Sqrt(TensorPrimitives.Max<double>(squares) / Math.Max(problem.Layout.NodesOf(part), 1));
    }

    /// <summary>
    /// The term μh (∇δ, ∇z) changes a step δ of wave number k by the fraction μh Δt k² / (1 + Δt ν k²/2).
    /// </summary>
    private double ArtificialError(double step)
    {
        problem.Math.Combine(stepper.Scratch, [stepper.History.Next.Mean, stepper.History[0].Mean], [1, -1]);
        SquaredNorms change = problem.Norms(stepper.Scratch, gradients: true);
        double smoothing = plan.Mu * problem.Sizes.LargestCell * step;
        double Error(double squares, double slopes, double diffusivity, double volume) => squares == 0
            ? 0
            : smoothing * slopes / (squares + step * diffusivity * slopes / 2) * Math.Sqrt(squares / volume);
        return Math.Max(
            problem.Coefficients.Inertia * Error(
                change.Velocity[0], change.VelocityGradient[0], problem.Coefficients.Viscosity,
                problem.Sizes.FluidVolume) / Velocity,
            Error(
                change.Temperature[0], change.TemperatureGradient[0], 1,
                problem.Sizes.Volume) / Temperature);
    }
}
