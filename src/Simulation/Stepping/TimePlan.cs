using Plume.Simulation.Problems;

namespace Plume.Simulation.Stepping;

/// <summary>A problem's time settings, checked against each other and with every default filled in.</summary>
internal sealed record TimePlan(
    Scheme Scheme, StepControl Control, bool UpdatedBuoyancy, double Mu, double Tolerance, TimeSettings Settings)
{
    public static TimePlan Of(Problem problem, TimeSettings time, RunLog log)
    {
        Scheme scheme = Scheme.Of(time.Scheme);
        bool ensemble = problem.Ensemble is not null, stokes = problem.Physics.Prandtl.Value is double.PositiveInfinity;
        Validate(time, scheme, ensemble);

        StepControl control = time.Control ?? (time.Step is null ? StepControl.Error : StepControl.Fixed);
        if (!ensemble && (control == StepControl.Fluctuation || (control == StepControl.Error && scheme.Order == 1)))
        {
            string reason = control == StepControl.Error ? $"\"{scheme.Name}\" is of first order" : "its rule is for ensembles";
            log.Unused("time.control", $"{reason}, so the step is fixed");
            control = StepControl.Fixed;
        }
        if (time.Tolerance is not null && control != StepControl.Error)
            log.Unused("time.tolerance", "it belongs to control = \"error\"");
        if (time.StabilityConstant is not null && control != StepControl.Fluctuation)
            log.Unused("time.stability_constant", "it belongs to an ensemble with control = \"fluctuation\"");
        if (time.Mu > 0 && !scheme.Midpoint)
            log.Unused("time.mu", $"\"{scheme.Name}\" has no artificial viscosity");
        bool canLag = !(stokes || scheme.Coupled || scheme.Midpoint);
        if (time.Buoyancy == Buoyancy.Lagged && !canLag)
            log.Unused("time.buoyancy", stokes ? "it cannot lag at infinite Prandtl number" : $"it cannot lag in \"{scheme.Name}\"");

        bool updated = !canLag || (time.Buoyancy is { } buoyancy ? buoyancy == Buoyancy.Updated : problem.Solids.Count > 0);
        return new(scheme, control, updated, scheme.Midpoint ? time.Mu ?? 1 : 0, time.Tolerance ?? (scheme.Order == 2 ? 1e-5 : 2e-4), time);
    }

    private static void Validate(TimeSettings time, Scheme scheme, bool ensemble)
    {
        foreach ((double? value, string key) in new[] { (time.Step, "step"), (time.End, "end"), (time.UntilSteady, "until_steady") })
        {
            if (value is not (null or (> 0 and < double.PositiveInfinity)))
                throw new InputException($"time.{key}", "is not positive and finite", "Give a number above 0.");
        }
        if (time.End is null && time.UntilSteady is null)
            throw new InputException("time", "does not say when to stop", "Give end, until_steady, or both.");
        if (ensemble && (scheme.Coupled || scheme.Midpoint))
        {
            throw new InputException(
                "time.scheme",
                $"is \"{scheme.Name}\", in which the members of an ensemble cannot share their matrices",
                "Use \"bdf2-linear\" or \"bdf1-linear\".");
        }
        if (time.Step is null && scheme.Order == 1 && !ensemble)
        {
            throw new InputException(
                "time.scheme",
                $"\"{scheme.Name}\" is of first order, and takes only a fixed step",
                "Give time.step, or use \"bdf2-linear\", \"bdf2\", \"cnsle\" or \"cns\", which can choose their own.");
        }
        if (time.Step is null && time.Control is StepControl.Fixed or StepControl.Fluctuation)
            throw new InputException("time.control", "needs a step to start from", "Give time.step, or set control = \"error\".");
    }
}
