using Plume.Simulation.Diagnostics;
using Plume.Simulation.Ensembles;
using Plume.Simulation.Problems;
using Plume.Simulation.Results;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;

namespace Plume.Simulation.Stepping;

/// <summary>Steps from the initial values to the end time or the steady state.</summary>
internal sealed class TransientSolver : ISolver
{
    private readonly Model model;
    private readonly TimePlan plan;
    private readonly Stepper stepper;
    private readonly Fluctuations? fluctuations;
    private readonly StartUp startUp;
    private readonly StepRule rule;
    private readonly TemperatureGuard guard;
    private readonly SpeedGuard? speedGuard;
    private readonly Settling? settling;

    /// <summary>The shortest time in which buoyancy or diffusion changes the whole flow.</summary>
    private readonly double naturalTime;

    /// <summary>Counting equal steps from where they began keeps round-off out of the time.</summary>
    private (double Time, int Steps) anchor;

    public TransientSolver(Model model, LinearSystems systems, HeatMeter meter, TimePlan plan, Fluctuations? fluctuations)
    {
        this.model = model;
        this.plan = plan;
        this.fluctuations = fluctuations;
        stepper = new(model, systems, meter, plan);
        startUp = new(model, systems, meter, stepper);
        guard = new(model);
        speedGuard = model.Members.Count > 1 ? new(model) : null;
        double rayleigh = model.Rayleigh.Max(), length = model.Length;
        double freeFall = Math.Sqrt(length / (rayleigh * model.Prandtl)), creep = 100 / (rayleigh * length);
        naturalTime = Math.Min(0.05 * length * length, rayleigh > 0 ? Math.Max(freeFall, creep) : double.PositiveInfinity);
        settling = plan.Settings.UntilSteady is null ? null : new(model, stepper, plan, naturalTime);
        rule = plan.Control switch
        {
            StepControl.Error => new ErrorRule(model, stepper, plan, fluctuations, naturalTime),
            StepControl.Fluctuation =>
                new FluctuationRule(model, History, fluctuations!, plan.Settings.Step!.Value, plan.Settings.StabilityConstant ?? 1),
            _ => new StepRule(plan.Settings.Step!.Value),
        };
    }

    public Solution Current => History[0];

    public int Steps => History.Steps;

    public double Step => History.LastStep;

    public double Load => 1;

    public int Halvings => (rule as FluctuationRule)?.Halvings ?? 0;

    private History History => stepper.History;

    public RunStatus Run(Action reached)
    {
        Begin();
        reached();
        try
        {
            while (!(Current.Time >= plan.Settings.End))
            {
                Advance();
                reached();
                if (settling?.IsOver() ?? false)
                    return RunStatus.Converged;
            }
        }
        finally
        {
            guard.WarnOfOvershoot();
        }
        if (settling is not null)
            model.Log.Warn("The run reached time.end before it became steady.");
        return RunStatus.Completed;
    }

    public void Begin()
    {
        startUp.Fill(plan.Scheme.Midpoint);
        if (model.Problem.Ensemble is { Breeding: { } breeding } ensemble)
            BredVectors.Perturb(model, plan, breeding, ensemble.Seed, plan.Settings.Step ?? 0.1 * naturalTime, Current);
        startUp.Complete();
        guard.AllowInitial(Current);
        speedGuard?.AllowInitial(Current);
        fluctuations?.Measure(Current, stepper.Spare);
    }

    /// <summary>Takes one step. It allocates nothing.</summary>
    public void Advance()
    {
        while (true)
        {
            model.Log.Cancellation.ThrowIfCancellationRequested();
            (double step, double time) = Land(rule.Propose());
            bool solved = stepper.TryStep(step, time);
            if (solved && !rule.Accepts(step))
                continue;
            int? atFault = solved ? speedGuard?.Inspect(History.Next) ?? guard.Inspect(History.Next) : stepper.FailedMember;
            if (atFault is not int member)
            {
                History.Commit(step);
                fluctuations?.Measure(Current, stepper.Spare);
                return;
            }
            if (!rule.Retries(step))
                throw Failure(solved, member, step);
        }
    }

    private (double Step, double Time) Land(double step)
    {
        if (step != History.LastStep)
            anchor = (Current.Time, Steps);
        double time = anchor.Time + (Steps + 1 - anchor.Steps) * step;
        if (plan.Settings.End is not double end)
            return (step, time);
        if (time >= end - 1e-6 * step)
            return (Math.Abs(time - end) <= 1e-9 * step ? step : end - Current.Time, end);

        // Two equal steps are better than a whole one and a sliver.
        return plan.Control == StepControl.Error && time + step > end ? ((end - Current.Time) / 2, (end + Current.Time) / 2) : (step, time);
    }

    private SolveException Failure(bool solved, int member, double step)
    {
        string subject = model.Members.Count > 1 ? $"In {model.Members.Describe(member)}, the solution" : "The solution";
        string remedy = plan.Control == StepControl.Error
            ? "Refine the mesh, or check the size of the data."
            : "Shorten time.step, or set time.control = \"error\" to have it chosen; or refine the mesh.";
        return new(
            $"{subject} {(solved ? "blew up" : "could not be found")} in step {Steps + 1}, from t = {Say.Number(Current.Time, 6)} "
            + $"with a step of {Say.Number(step)}. The results are those of step {Steps}. {remedy}");
    }
}
