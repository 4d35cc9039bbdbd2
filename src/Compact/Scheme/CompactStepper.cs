namespace Plume.Compact;

/// <summary>Steps the compact scheme, with a fixed step or one that follows its stability limit.</summary>
internal sealed class CompactStepper : ITimeStepper
{
    /// <summary>The relative change in a step that round-off can account for: some units in the last place.</summary>
    private const double RoundOff = 4e-15;

    private readonly Problem problem;
    private readonly TimeSettings settings;
    private readonly RungeKutta scheme;
    private readonly StabilityLimit limit;
    private readonly Coefficients coefficients;
    private readonly Action fill;
    private readonly Workspace workspace;
    private readonly TemperatureRange range;
    private readonly RelativeChange relative = new();

    /// <summary>Nothing controls the error of a step, so data that change in time keep the shorter one.</summary>
    private readonly bool mayTakeTen;

    /// <summary>The velocity and the temperature at the last <see cref="Change"/>.</summary>
    private readonly Plane[] earlier;

    private (double Time, long Steps) noted;
    private double heat, heatRate;

    /// <param name="fill">Gives the scheme its initial state.</param>
    public CompactStepper(
        Problem problem, TimeSettings settings, RungeKutta scheme, Action fill, StabilityLimit limit,
        Coefficients coefficients, MemberParameters members, Workspace workspace, WarningLog warnings)
    {
        this.problem = problem;
        this.settings = settings;
        this.scheme = scheme;
        this.limit = limit;
        this.coefficients = coefficients;
        this.fill = fill;
        this.workspace = workspace;
        if (problem.Time is null && !scheme.Walls.AnyFixed)
        {
            throw new InputException(
                "boundary", "nothing fixes the temperature of this steady case",
                "Give a boundary a temperature, or add [time]. For fluxes that balance, use \"taylor-hood\".");
        }
        mayTakeTen = ChoosesStep && settings.Scheme is null
            && !problem.Data().Any(datum => datum.Value.DependsOn(Symbols.Time));
        range = new(problem, members, warnings);
        earlier = settings.UntilSteady is null ? [] : [Grid.NewPlane(), Grid.NewPlane(), Grid.NewPlane()];
        Fill();
        Totals start = scheme.Totals;
        heat = start.Heat;
        if (!ChoosesStep && settings.Step > limit.Longest(start))
        {
            throw new InputException(
                "time.step",
                $"is {TimeUnit.Format(settings.Step.Value, 6)}, beyond the stability limit of "
                + $"{TimeUnit.Format(limit.Longest(start), 6)} on this grid",
                $"Give {TimeUnit.Format(limit.Chosen(Stages.Four, start), 2)} or less, or set "
                + "time.control = \"error\" to have it chosen.");
        }
    }

    public double Time { get; private set; }

    public long Steps { get; private set; }

    public double Step { get; private set; }

    /// <summary>
    /// The rate at which the stored heat grows, from the last three states. Null before the first step.
    /// </summary>
    public double? Storage { get; private set; }

    private Grid Grid => scheme.Grid;

    private Unit TimeUnit => problem.Units.Time;

    private bool ChoosesStep => settings.Control == StepControl.Error;

    public void Begin()
    {
        ReadOnlySpan<Plane> now = [scheme.Flow.U, scheme.Flow.V, scheme.State.Temperature];
        for (int i = 0; i < earlier.Length; i++)
            now[i].Span.CopyTo(earlier[i].Span);
        noted = (Time, Steps);
    }

    public void Reload(bool hasBegun)
    {
        if (!hasBegun)
            Fill();
        scheme.Derive(Time);
        heat = scheme.Totals.Heat;
        if (problem.Time is null)
            Begin();
    }

    /// <summary>The step that costs the fewest stages for its length.</summary>
    public double Propose()
    {
        if (!ChoosesStep)
            return settings.Step!.Value;
        double four = Longest(Stages.Four), ten = mayTakeTen ? Longest(Stages.Ten) : 0;
        return ten / (int)Stages.Ten > four / (int)Stages.Four ? ten : four;
    }

    public void TryStep(double step, double time)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        Totals before = scheme.Totals;
        try
        {
            // Landing on a given time may stretch a step by round-off.
            scheme.Try(mayTakeTen && step > 1.001 * Longest(Stages.Four) ? Stages.Ten : Stages.Four, step, time);
            if (HasBlownUp(time) || time <= Time)
                throw ITimeStepper.Failure(this, "The solution blew up", step, TimeUnit, Remedy(before));
        }
        catch (Exception error) when (error is InputException or SolveException)
        {
            scheme.Derive(Time);
            throw;
        }
        scheme.Commit();
        double rate = (scheme.Totals.Heat - heat) / step;
        Storage = Steps == 0 ? rate : rate + (rate - heatRate) * step / (step + Step);
        Time = time;
        Step = step;
        heat = scheme.Totals.Heat;
        heatRate = rate;
        Steps++;
    }

    public StateChange Change()
    {
        long steps = Steps - noted.Steps;
        double elapsed = Time - noted.Time;
        double speed = Math.Sqrt(scheme.Totals.SpeedSquares);
        double warmth = Math.Sqrt(Grid.SquaredDistance(scheme.State.Temperature, scheme.Zero));
        double spread = (scheme.Totals.Most - scheme.Totals.Least) * Math.Sqrt(Grid.Area / 12);
        double moved = Math.Sqrt(
            Grid.SquaredDistance(scheme.Flow.U, earlier[0]) + Grid.SquaredDistance(scheme.Flow.V, earlier[1]));
        double warmed = Math.Sqrt(Grid.SquaredDistance(scheme.State.Temperature, earlier[2]));
        // Round-off in the temperature stirs even a fluid at rest.
        double stirred =
            steps * speed + elapsed * coefficients.Prandtl * coefficients.MeanRayleigh * warmth * Grid.Y.Cells;
        Begin();
        double flow = moved - RoundOff * stirred, heated = warmed - RoundOff * steps * warmth;
        double worst = Math.Max(relative.Of(Part.Velocity, flow, speed, 0), relative.Of(Part.Heat, heated, spread, 0));
        return new(worst, IsNoise: worst == 0);
    }

    public void Serialize(StateArchive archive)
    {
        Time = archive.Serialize("state0.time", Time);
        Step = archive.Serialize("step", Step);
        Steps = archive.Count("steps", Steps);
        archive.Require(Time is >= 0 and < double.MaxValue && Step >= 0, "state0.time");
        heat = archive.Serialize("heat", heat);
        heatRate = archive.Serialize("heat_rate", heatRate);
        Storage = Steps > 0 ? archive.Serialize("storage", Storage ?? 0) : null;
        Serialize(archive, "state0.vorticity", scheme.State.AveragedVorticity);
        Serialize(archive, "state0.temperature", scheme.State.Temperature);
        range.Serialize(archive);
        relative.Serialize(archive);
        if (!archive.IsLoading)
            return;
        scheme.Derive(Time);
        Begin();
    }

    public void SerializeNoted(StateArchive archive)
    {
        noted = (archive.Serialize("settling.time", noted.Time), archive.Count("settling.steps", noted.Steps, Steps));
        for (int i = 0; i < earlier.Length; i++)
            Serialize(archive, $"settling.field{i}", earlier[i]);
    }

    public void Conclude() => range.WarnOfOvershoot();

    private double Longest(Stages stages) =>
        Math.Min(limit.Chosen(stages, scheme.Totals), settings.Step ?? double.PositiveInfinity);

    private void Fill()
    {
        fill();
        range.Allow(new(scheme.Totals.Least, scheme.Totals.Most));
    }

    /// <summary>Row after row, without the ghosts and the padding.</summary>
    private void Serialize(StateArchive archive, string name, Plane plane)
    {
        int columns = Grid.X.Cells + 1;
        double[] values = new double[Grid.Nodes];
        for (int row = 0; row <= Grid.Y.Cells; row++)
            plane.Row(row).CopyTo(values.AsSpan(row * columns));
        archive.Serialize(name, values);
        for (int row = 0; row <= Grid.Y.Cells; row++)
            values.AsSpan(row * columns, columns).CopyTo(plane.Row(row));
    }

    private bool HasBlownUp(double time)
    {
        foreach (GridWall wall in scheme.Walls.All)
            range.Allow(Interval.Of(wall.IsFixed ? wall.Given : []));
        Totals totals = scheme.Totals;
        // The way to a steady state is not a result, so it may overshoot without a warning.
        if (problem.Time is null)
            range.Reset();
        return !range.Admits(new(totals.Least, totals.Most), time) || !(totals.SpeedSquares < 1e60 * Grid.Area);
    }

    private string Remedy(Totals state) => ChoosesStep
        ? "The grid is probably too coarse for this flow: use more cells."
        : $"By then the stability limit was {TimeUnit.Format(limit.Longest(state))}. "
            + "Shorten time.step, or set time.control = \"error\" to have it chosen; or use more cells.";
}
