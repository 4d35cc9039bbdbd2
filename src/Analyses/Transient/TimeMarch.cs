namespace Plume.Analyses;

/// <summary>
/// What every run in time does, whatever takes its steps: it lands on the end time, or stops at a steady state.
/// </summary>
/// <param name="settings">With the control filled in.</param>
/// <param name="stepsPerResult">Only a run with no end time may take more than one.</param>
internal sealed class TimeMarch(
    ITimeStepper stepper, TimeSettings settings, Settling settling, DataSchedule schedule, Unit unit,
    WarningLog warnings, int stepsPerResult = 1) : IAnalysis
{
    /// <summary>The step across a jump in the data, over those beside it. It blurs a pulse by as much.</summary>
    private const double Crossing = 1e-3;

    /// <summary>
    /// Whether the steps are still growing back after a jump, and whether a fixed one has missed data.
    /// </summary>
    private bool recovers, hasMissed;

    /// <summary>Counting equal steps from where they began keeps round-off out of the time.</summary>
    private (double Time, long Steps) anchor;

    /// <summary>The tolerance at which the present state has been found steady.</summary>
    private double settledAt = double.PositiveInfinity;

    /// <summary>Asked when the state has become steady. If it says no, it has disturbed the state.</summary>
    public Func<bool> MayRest { get; init; } = () => true;

    public bool HasBegun { get; private set; }

    public double Time => stepper.Time;

    public long Steps => stepper.Steps;

    public double Step => stepper.Step;

    public bool HasResults => Steps > 0;

    public RunStatus Run(Action reached)
    {
        Start(reached);
        if (settledAt <= settings.UntilSteady)
            return RunStatus.Converged;
        settling.Restart(stepper);
        try
        {
            while (!(Time >= settings.End))
            {
                Advance(null, reached);
                if (settings.UntilSteady is not double tolerance || !settling.IsOver(stepper))
                    continue;
                if (!MayRest())
                {
                    settling.Restart(stepper);
                    continue;
                }

                settledAt = tolerance;
                return RunStatus.Converged;
            }
        }
        finally
        {
            stepper.Conclude();
        }
        if (settings.UntilSteady is not null)
            warnings.Warn("The run reached time.end before it became steady.");
        return RunStatus.Completed;
    }

    /// <summary>Makes the initial state, unless there is a state already.</summary>
    public void Start(Action reached)
    {
        if (HasBegun)
            return;
        stepper.Begin();
        HasBegun = true;
        reached();
    }

    /// <summary>Goes on to the next result. It allocates nothing.</summary>
    /// <param name="until">A time not to pass, in place of the end. Beyond the end, steps just go on.</param>
    public void Advance(double? until, Action reached)
    {
        settledAt = double.PositiveInfinity;
        for (long goal = Steps + stepsPerResult; Steps < goal;)
        {
            double? limit = until ?? (Time < settings.End ? settings.End : null);
            bool isChosen = settings.Control == StepControl.Error;
            (double step, double time) = isChosen ? Follow(stepper.Propose(), limit) : Land(stepper.Propose(), limit);
            if (!isChosen && !hasMissed)
                WarnOfMissedData(time);
            stepper.TryStep(step, time);
        }
        reached();
    }

    /// <summary>Follows a change of the parameters.</summary>
    public void Reload()
    {
        settledAt = double.PositiveInfinity;
        stepper.Reload(HasBegun);
    }

    public void Serialize(StateArchive archive)
    {
        HasBegun = archive.Flag("begun", HasBegun);
        if (!HasBegun)
            return;
        stepper.Serialize(archive);
        anchor = (archive.Serialize("anchor.time", anchor.Time), archive.Count("anchor.steps", anchor.Steps, Steps));
        settledAt = archive.Serialize("settled_at", settledAt);
        recovers = archive.SerializeOptional("recovers", recovers ? 1 : 0) == 1;
        settling.Serialize(archive, stepper);
    }

    /// <summary>Lands on whatever the data do next, and crosses a jump with a short step.</summary>
    private (double Step, double Time) Follow(double step, double? limit)
    {
        recovers &= step > 2 * Step;
        step = recovers ? 2 * Step : step;
        double horizon = Math.Min(Time + 2 * step, limit ?? double.PositiveInfinity);
        double smooth = schedule.SmoothUntil(Time, horizon);
        if (schedule.JumpAt(Time))
        {
            recovers = true;
            return Land(Math.Max(Math.Min(step, Crossing * Math.Min(Step, smooth - Time)), 1e-11 * Time), limit);
        }
        return Land(step, horizon - smooth > 1e-6 * step ? smooth : limit);
    }

    private void WarnOfMissedData(double time)
    {
        double slack = 1e-6 * (time - Time), first = schedule.SmoothUntil(Math.Max(Time - slack, 0), time);
        hasMissed =
            first < time - slack && schedule.SmoothUntil(first, first + time - Time) < first + (time - Time) / 2;
        if (hasMissed)
        {
            warnings.Warn(
                $"Near t = {unit.Format(first)} the data change faster than time.step can follow. Shorten it, or set "
                + "time.control = \"error\".");
        }
    }

    private (double Step, double Time) Land(double step, double? limit)
    {
        if (step != Step || !(Math.Abs(anchor.Time + (Steps - anchor.Steps) * step - Time) <= 1e-6 * step))
            anchor = (Time, Steps);
        double time = anchor.Time + (Steps + 1 - anchor.Steps) * step;
        if (limit is not double end)
            return (step, time);
        if (time >= end - 1e-6 * step)
            return (Math.Abs(time - end) <= 1e-9 * step ? step : end - Time, end);
        // Two equal steps are better than a whole one and a sliver.
        return settings.Control == StepControl.Error && time + step > end
            ? ((end - Time) / 2, (end + Time) / 2)
            : (step, time);
    }
}
