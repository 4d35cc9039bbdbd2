namespace Plume.Analyses;

/// <summary>Chooses step sizes. This base keeps the one that it is given.</summary>
internal class StepController(double step)
{
    protected double Step { get; set; } = step;

    public virtual double Propose() => Step;

    /// <summary>Chooses the order of the next step. Null is the scheme's own.</summary>
    public virtual int? OrderFor(double next) => null;

    /// <summary>Judges the history's next solution, and adjusts the step to it.</summary>
    public virtual bool Accepts(double taken) => true;

    /// <summary>Whether a shorter step follows one that could not be solved.</summary>
    public virtual bool Retries(double taken) => false;

    public virtual void Serialize(StateArchive archive)
    {
    }
}

/// <summary>
/// Fiordilino and Khankan's condition (31): C Δt max ‖∇u′‖² ≤ h. The step halves until it holds, and never grows.
/// </summary>
internal sealed class FluctuationController(
    IDiscreteProblem problem, History history, Fluctuations fluctuations, TimeSettings settings, WarningLog warnings)
    : StepController(settings.Step!.Value)
{
    private const int MaxHalvings = 30;

    public int Halvings { get; private set; }

    /// <summary>The step follows from the halvings, so that a resumed run may start from another.</summary>
    public override void Serialize(StateArchive archive)
    {
        int halvings = (int)archive.Count("rule.halvings", Halvings, MaxHalvings + 1);
        Step = Math.ScaleB(Step, Halvings - halvings);
        Halvings = halvings;
    }

    public override double Propose()
    {
        while ((settings.StabilityConstant ?? 1) * Step * fluctuations.LargestGradient > problem.Sizes.LargestCell)
        {
            if (++Halvings > MaxHalvings)
            {
                throw new SolveException(
                    $"The fluctuation rule has halved the step {MaxHalvings} times. "
                    + "Lower time.stability_constant, or set time.control = \"error\".");
            }

            Step /= 2;
            warnings.Warn(
                $"Before step {history.Steps + 1}, at t = {problem.Members.Units.Time.Format(history[0].Time)}, "
                + $"the fluctuation rule halved the step to {problem.Members.Units.Time.Format(Step)}.");
        }
        return Step;
    }
}
