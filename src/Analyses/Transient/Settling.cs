namespace Plume.Analyses;

/// <summary>
/// Decides when a run has become steady, and when to stop waiting for that. The distance left to the steady state is
/// the rate of change times the time in which that rate decays. Both are measured over windows that grow with the run,
/// so neither depends on the step.
/// </summary>
/// <param name="length">The size of the fluid.</param>
internal sealed class Settling(
    Problem problem, TimeSettings settings, Coefficients coefficients, double length, DataSchedule schedule,
    WarningLog warnings)
{
    /// <summary>
    /// Limits on wasted work. A run with no end gives up once it has taken so many steps, and its distance has failed
    /// to fall in so many spells, each of so many natural times.
    /// </summary>
    private const int MinSteps = 200_000, MaxStagnantSpells = 20, SpellLength = 100;

    /// <summary>The least window, over the time so far. A run may go on for two of them longer than it must.</summary>
    private const double Window = 0.03;

    /// <summary>
    /// A judgement: a slow mode that faster ones still hide is taken to last so many times the run so far.
    /// </summary>
    private const double Hidden = 10;

    private double looked, lastRate, lastMiddle, spellEnd, peak, leastPeak;
    private int passes, stagnant;
    private bool hasMoved, isRestored;

    /// <summary>Whether the state has warm fluid under cold, as far as can be told.</summary>
    public Func<bool> MayBeUnstable { get; init; } = () => true;

    /// <summary>Starts to wait afresh, unless a checkpoint has just said how far the wait had got.</summary>
    public void Restart(ITimeStepper stepper)
    {
        hasMoved = stepper.Steps > 0;
        spellEnd = peak = stagnant = 0;
        leastPeak = double.PositiveInfinity;
        if (!isRestored && settings.UntilSteady is not null)
        {
            stepper.Change();
            looked = stepper.Time;
            lastRate = passes = 0;
        }
        isRestored = false;
    }

    public void Serialize(StateArchive archive, ITimeStepper stepper)
    {
        bool isThere = settings.UntilSteady is not null && archive.Has("settling.looked");
        isRestored = isThere && archive.IsLoading;
        if (!isThere)
            return;
        looked = archive.Serialize("settling.looked", looked);
        lastRate = archive.Serialize("settling.rate", lastRate);
        lastMiddle = archive.Serialize("settling.middle", lastMiddle);
        passes = (int)archive.Count("settling.passes", passes, int.MaxValue);
        stepper.SerializeNoted(archive);
    }

    /// <summary>Judges the steps that have just been taken.</summary>
    public bool IsOver(ITimeStepper stepper)
    {
        double time = stepper.Time, window = time - looked;
        if (window < Window * time && !(time >= settings.End))
            return false;
        StateChange change = stepper.Change();
        double distance = Distance(change, window, time);
        looked = time;
        hasMoved |= !change.IsNoise;

        // One window may span a whole number of an oscillation's periods by chance.
        passes = distance <= settings.UntilSteady ? passes + 1 : 0;
        if (passes >= 2
            && !(settings.End is double end ? schedule.SmoothUntil(time, end) < end : schedule.SwitchAfter(time)))
        {
            WarnOfDoubts(time);
            return true;
        }
        if (settings.End is null)
            Wait(distance, stepper);
        return false;
    }

    private double Distance(StateChange change, double window, double time)
    {
        double rate = change.Relative / window, middle = time - window / 2;
        double decay = rate < lastRate ? (middle - lastMiddle) / Math.Log(lastRate / rate) : double.PositiveInfinity;
        lastRate = rate;
        lastMiddle = middle;

        // Diffusion in the fluid takes the first time, and in the slowest material the second.
        double fluid = coefficients.DiffusionTime(length, solids: false);
        double solid = coefficients.DiffusionTime(length, solids: true);
        double slowest = Math.Max(fluid, Math.Min(solid, Hidden * time));
        return !change.IsNoise ? rate * Math.Max(Math.Max(decay, slowest), window)
            : window > slowest / 10 ? 0
            : rate * slowest;
    }

    private void WarnOfDoubts(double time)
    {
        if (problem.Time is not null && !schedule.AreConstantAfter(time))
        {
            warnings.Warn(
                $"time.until_steady ended the run at t = {problem.Units.Time.Format(time)}, but the case's data still "
                + "depend on t. If they change later, give time.end alone.");
        }
        else if (!hasMoved && coefficients.MaxRayleigh > 0 && problem.Exact is null && MayBeUnstable())
        {
            warnings.Warn(
                "The run was steady from its first step. The initial state may be unstable, as conduction is in a "
                + "layer that is heated from below: disturb initial.temperature to find out.");
        }
    }

    private void Wait(double distance, ITimeStepper stepper)
    {
        peak = Math.Max(peak, distance);
        if (stepper.Time >= spellEnd)
        {
            stagnant = peak < 0.999 * leastPeak ? 0 : stagnant + 1;
            spellEnd = stepper.Time + SpellLength * coefficients.NaturalTime(length);
            leastPeak = Math.Min(leastPeak, peak);
            peak = 0;
        }
        if (stagnant < MaxStagnantSpells || stepper.Steps < MinSteps)
            return;
        throw new SolveException(
            $"The flow has not become steady in {stepper.Steps} steps, by t = "
            + $"{problem.Units.Time.Format(stepper.Time)}. It may be unsteady: give time.end. "
            + (problem.Method.Element == ElementFamily.Compact4
                ? "Without [time], method.element = \"taylor-hood\" also finds steady states that are unstable."
                : "If the step is fixed, a shorter one may let it settle."));
    }
}
