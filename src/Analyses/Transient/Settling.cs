namespace Plume.Analyses;

/// <summary>Decides when a run has become steady, and when to stop waiting for that.</summary>
internal sealed class Settling(
    Problem problem, TimeSettings settings, Coefficients coefficients, double naturalTime, WarningLog warnings)
{
    /// <summary>
    /// Limits on wasted work. A run with no end gives up once it has taken so many steps, and its change has failed to
    /// fall in so many windows, each of so many natural times.
    /// </summary>
    private const int MinSteps = 200_000, MaxStagnantWindows = 20, WindowLength = 100;

    private double windowEnd, peak, lastPeak;
    private int stagnant;

    /// <summary>Starts to wait afresh.</summary>
    public void Restart()
    {
        windowEnd = 0;
        peak = 0;
        lastPeak = double.PositiveInfinity;
        stagnant = 0;
    }

    /// <summary>Judges the steps that have just been taken.</summary>
    public bool IsOver(ITimeStepper stepper)
    {
        StateChange change = stepper.Change();
        // A step that is short by the solver's choice must not pass for a flow at rest.
        double steps =
            settings.Control == StepControl.Error ? Math.Min(change.Steps, change.Elapsed / naturalTime) : change.Steps;
        double excess = change.Relative / (steps * settings.UntilSteady!.Value);
        if (excess <= 1)
            WarnOfDoubts(stepper.Time, atOnce: stepper.Steps == change.Steps);
        else if (settings.End is null)
            Wait(excess, stepper);
        return excess <= 1;
    }

    private void WarnOfDoubts(double time, bool atOnce)
    {
        if (problem.Time is not null && problem.DataDependOn(Symbols.Time))
        {
            warnings.Warn(
                $"time.until_steady ended the run at t = {problem.Units.Time.Format(time)}, but the case's data depend "
                + "on t. If they change later, give time.end alone.");
        }
        else if (atOnce && coefficients.MaxRayleigh > 0 && problem.Exact is null)
        {
            warnings.Warn(
                "The run was steady from its first step. The initial state may be unstable, as conduction is in a "
                + "layer that is heated from below: disturb initial.temperature to find out.");
        }
    }

    private void Wait(double excess, ITimeStepper stepper)
    {
        peak = Math.Max(peak, excess);
        if (stepper.Time >= windowEnd)
        {
            stagnant += peak > 0.999 * lastPeak ? 1 : 0;
            windowEnd = stepper.Time + WindowLength * naturalTime;
            lastPeak = peak;
            peak = 0;
        }
        if (stagnant < MaxStagnantWindows || stepper.Steps < MinSteps)
            return;
        throw new SolveException(
            $"The flow has not become steady in {stepper.Steps} steps, by t = "
            + $"{problem.Units.Time.Format(stepper.Time)}. It may be unsteady: give time.end. "
            + (problem.Method.Element == ElementFamily.Compact4
                ? "Without [time], method.element = \"taylor-hood\" also finds steady states that are unstable."
                : "If the step is fixed, a shorter one may let it settle."));
    }
}
