namespace Plume.Analyses;

/// <summary>A problem's time settings, checked against each other and with every default filled in.</summary>
internal sealed record TimePlan(
    Scheme Scheme, bool UpdatedBuoyancy, double Mu, double Tolerance, TimeSettings Settings)
{
    public static InputException NoEnd => new("time", "does not say when to stop", "Give end, until_steady, or both.");

    public StepControl Control => Settings.Control!.Value;

    public static TimePlan Of(Problem problem, TimeSettings time, WarningLog warnings)
    {
        if (time.Scheme == TimeScheme.Rk4)
        {
            throw new InputException(
                "time.scheme", "\"rk4\" is only for the compact scheme",
                "Set method.element = \"compact4\", or use \"bdf2-linear\".");
        }
        TimeScheme chosen = time.Scheme
            ?? (time.LeavesSchemeOpen && problem.Ensemble is null ? TimeScheme.Bdf : TimeScheme.Bdf2Linear);
        Scheme scheme = Scheme.Of(chosen);
        string name = Spelling.WordOf(chosen);
        bool ensemble = problem.Ensemble is not null, stokes = problem.Physics.InfinitePrandtl;
        Validate(time, scheme, name, ensemble);

        StepControl control =
            time.Control ?? (time.Step is null || scheme.HasVariableOrder ? StepControl.Error : StepControl.Fixed);
        if (scheme.HasVariableOrder && (control != StepControl.Error || time.Step is not null))
        {
            throw new InputException(
                time.Step is null ? "time.control" : "time.step", "cannot be given to \"bdf\", which chooses its steps",
                "Remove it, or use \"bdf2\".");
        }

        if (!ensemble && (control == StepControl.Fluctuation || (control == StepControl.Error && scheme.Order == 1)))
        {
            string reason =
                control == StepControl.Error ? $"\"{name}\" is of first order" : "its rule is for ensembles";
            warnings.Unused("time.control", $"{reason}, so the step is fixed");
            control = StepControl.Fixed;
        }
        if (time.Tolerance is not null && control != StepControl.Error)
            warnings.Unused("time.tolerance", "it belongs to control = \"error\"");
        if (time.StabilityConstant is not null && control != StepControl.Fluctuation)
            warnings.Unused("time.stability_constant", "it belongs to an ensemble with control = \"fluctuation\"");
        if (time.Mu > 0 && !scheme.Midpoint)
            warnings.Unused("time.mu", $"\"{name}\" has no artificial viscosity");
        bool canLag = !(stokes || scheme.Coupled || scheme.Midpoint);
        if (time.Buoyancy == Buoyancy.Lagged && !canLag)
        {
            warnings.Unused(
                "time.buoyancy", stokes ? "it cannot lag at infinite Prandtl number" : $"it cannot lag in \"{name}\"");
        }

        bool updated =
            !canLag || (time.Buoyancy is { } buoyancy ? buoyancy == Buoyancy.Updated : problem.Solids.Count > 0);
        return new(
            scheme, updated, scheme.Midpoint ? time.Mu ?? 1 : 0, time.Tolerance ?? (scheme.Order == 2 ? 1e-5 : 2e-4),
            time with { Control = control });
    }

    /// <summary>
    /// The compact scheme's settings, with the control filled in. A steady problem marches to the solver's tolerance.
    /// </summary>
    public static TimeSettings OfCompact(Problem problem, WarningLog warnings)
    {
        TimeSettings time = problem.Time ?? new() { UntilSteady = problem.Solver.Tolerance };
        if (time.Scheme is { } scheme and not TimeScheme.Rk4)
        {
            throw new InputException(
                "time.scheme",
                $"\"compact4\" does not support \"{Spelling.WordOf(scheme)}\"",
                "Set method.element = \"taylor-hood\", which does, or use \"rk4\".");
        }
        ValidateSpan(time);
        RequireStep(time);
        if (problem.Solver.Unstable is Unstable.Follow or Unstable.Report)
            warnings.Unused("solver.unstable", "\"compact4\" has no test of stability");
        (bool Given, string Key)[] foreign =
        [
            (time.Control == StepControl.Fluctuation, "control"), (time.Tolerance is not null, "tolerance"),
            (time.Mu > 0, "mu"),
            (time.StabilityConstant is not null, "stability_constant"), (time.Buoyancy is not null, "buoyancy"),
        ];
        foreach ((_, string key) in foreign.Where(setting => setting.Given))
        {
            warnings.Unused(
                $"time.{key}", "\"rk4\" is explicit, and its step is fixed or follows its stability limits");
        }
        return time with
        {
            Control = time.Step is null || time.Control == StepControl.Error ? StepControl.Error : StepControl.Fixed,
        };
    }

    /// <param name="plan">Null for a steady problem.</param>
    public static void RequireBoundedWork(TimePlan? plan, LinearSolverKind linear)
    {
        (string Key, string Remedy)? fault = plan switch
        {
            null => ("time", "Give the case a [time] table."),
            { Control: not StepControl.Fixed } => ("time.step", "Give a fixed step."),
            { Scheme.Coupled: true } => ("time.scheme", "Use \"bdf2-linear\", \"bdf1-linear\" or \"cnsle\"."),
            _ when linear is LinearSolverKind.Multigrid or LinearSolverKind.Uzawa =>
                ("solver.linear", "Use \"direct\"."),
            _ => null,
        };
        if (fault is { } found)
            throw new InputException(found.Key, "does not allow a bound on the work of a step", found.Remedy);
    }

    private static void ValidateSpan(TimeSettings time)
    {
        foreach ((double? value, string key) in new[]
        {
            (time.Step, "step"), (time.End, "end"), (time.UntilSteady, "until_steady"),
        })
        {
            if (value is not (null or (> 0 and < double.PositiveInfinity)))
                throw new InputException($"time.{key}", "is not positive and finite", "Give a number above 0.");
        }
        if (time.AverageFrom >= time.End)
            throw new InputException("time.average_from", "is not before time.end", "Give an earlier time.");
        if (time is { End: null, UntilSteady: null, IsEndless: false })
            throw NoEnd;
    }

    private static void Validate(TimeSettings time, Scheme scheme, string name, bool ensemble)
    {
        ValidateSpan(time);
        if (ensemble && (scheme.Coupled || scheme.Midpoint))
        {
            throw new InputException(
                "time.scheme",
                $"is \"{name}\", in which the members of an ensemble cannot share their matrices",
                "Use \"bdf2-linear\" or \"bdf1-linear\".");
        }
        if (time.Step is null && scheme.Order == 1 && !ensemble)
        {
            throw new InputException(
                "time.scheme",
                $"\"{name}\" is of first order, and takes only a fixed step",
                "Give time.step, or use \"bdf2-linear\", \"bdf2\", \"cnsle\" or \"cns\", which can choose their own.");
        }
        RequireStep(time);
    }

    private static void RequireStep(TimeSettings time)
    {
        if (time.Step is null && time.Control is StepControl.Fixed or StepControl.Fluctuation)
        {
            throw new InputException(
                "time.control", "needs a step to start from", "Give time.step, or set control = \"error\".");
        }
    }
}
