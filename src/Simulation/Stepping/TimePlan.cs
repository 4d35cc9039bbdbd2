using Plume.Simulation.Problems;

namespace Plume.Simulation.Stepping;

/// <summary>A problem's time settings, checked against each other and with every default filled in.</summary>
internal sealed record TimePlan(Scheme Scheme, StepControl Control, bool UpdatedBuoyancy, double Mu, double Tolerance, TimeSettings Settings)
{
    public static TimePlan Of(Problem problem, TimeSettings time)
    {
        Scheme scheme = Scheme.Of(time.Scheme);
        bool ensemble = problem.Ensemble is not null, stokes = problem.Physics.Prandtl.Value is double.PositiveInfinity;
        StepControl control = time.Control ?? (time.Step is null ? StepControl.Error : StepControl.Fixed);
        static void Refuse(bool condition, string key, string cause, string remedy)
        {
            if (condition)
                throw new InputException(key, cause, remedy);
        }

        foreach ((double? value, string key) in new[] { (time.Step, "step"), (time.End, "end"), (time.UntilSteady, "until_steady") })
            Refuse(value is not (null or (> 0 and < double.PositiveInfinity)), $"time.{key}", "is not positive and finite", "Give a number above 0.");
        Refuse(time.End is null && time.UntilSteady is null, "time", "does not say when to stop", "Give end, until_steady, or both.");
        Refuse(
            ensemble && (scheme.Coupled || scheme.Midpoint),
            "time.scheme",
            $"is \"{scheme.Name}\", in which the members of an ensemble cannot share their matrices",
            "Use \"bdf2-linear\" or \"bdf1-linear\".");
        Refuse(control != StepControl.Error && time.Step is null, "time.control", "needs a step to start from", "Give time.step, or remove control.");
        Refuse(
            control == StepControl.Error && scheme.Order == 1 && !ensemble,
            time.Control is null ? "time.scheme" : "time.control",
            $"\"{scheme.Name}\" is of first order, and takes only a fixed step",
            "Give time.step with no control, or use \"bdf2-linear\", \"bdf2\", \"cnsle\" or \"cns\", which can choose their own.");
        Refuse(control == StepControl.Fluctuation && !ensemble, "time.control", "is a rule for ensembles", "Add an [ensemble], or use \"fixed\" or \"error\".");
        Refuse(time.Tolerance is not null && control != StepControl.Error, "time.tolerance", "is used only under error control", "Set control = \"error\", or remove it.");
        Refuse(
            time.StabilityConstant is not null && control != StepControl.Fluctuation,
            "time.stability_constant",
            "is used only with control = \"fluctuation\"",
            "Set that, or remove it.");
        Refuse(time.Mu > 0 && !scheme.Midpoint, "time.mu", $"is not used by \"{scheme.Name}\"", "Use \"cnsle\" or \"cns\", or remove it.");
        Refuse(
            time.Buoyancy == Buoyancy.Lagged && (stokes || scheme.Coupled || scheme.Midpoint),
            "time.buoyancy",
            stokes ? "cannot lag at infinite Prandtl number, where the flow follows the temperature at once" : $"cannot lag in \"{scheme.Name}\"",
            stokes ? "Remove it." : "Remove it, or use \"bdf2-linear\" or \"bdf1-linear\".");

        bool updated = stokes || scheme.Midpoint || (time.Buoyancy is { } buoyancy ? buoyancy == Buoyancy.Updated : problem.Solids.Count > 0);
        return new(scheme, control, updated, scheme.Midpoint ? time.Mu ?? 1 : 0, time.Tolerance ?? (scheme.Order == 2 ? 1e-5 : 2e-4), time);
    }
}
