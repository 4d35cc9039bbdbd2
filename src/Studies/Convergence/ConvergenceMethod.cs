namespace Plume.Studies;

/// <summary>What a problem's element and time scheme mean for a study of its mesh error.</summary>
internal static class ConvergenceMethod
{
    /// <summary>A margin: reported quantities are good to this multiple of the solver's tolerance.</summary>
    private const double Amplification = 100;

    private const double RoundOff = 1e-12;

    /// <summary>
    /// The compact scheme's stability limit falls with the square of the cell size, so a fixed step has to follow it.
    /// </summary>
    /// <param name="refinements">Those beyond the case's own mesh.</param>
    public static IEnumerable<string> StableStep(Problem problem, int refinements)
    {
        if (problem.Method.Element != ElementFamily.Compact4 || problem.Time is not { } time || !HasFixedStep(time))
            yield break;
        double factor = Math.Pow(4, -refinements);
        yield return FormattableString.Invariant($"time.step={factor * time.Step}");
    }

    /// <summary>Of heat flows and means, which converge with twice the degree of the lowest field.</summary>
    public static ExpectedOrder IntegralOrder(Problem problem, Summary finest) =>
        new(IsSmeared(problem, finest) ? 1 : IsLinear(problem.Method) ? 2 : 4, IsLinear(problem.Method) ? 2 : 4);

    /// <summary>
    /// A quadratic temperature is of third order between the nodes, and of fourth at those of a regular mesh.
    /// </summary>
    public static ExpectedOrder PointOrder(Problem problem, Summary finest)
    {
        ExpectedOrder integral = IntegralOrder(problem, finest);
        return new(
            Math.Min(integral.Least, problem.Method.Element == ElementFamily.Compact4 ? 4 : 3), integral.Most,
            IsErratic: true);
    }

    /// <summary>The relative error that a level has for other reasons than its mesh and its time step.</summary>
    public static double Noise(Problem problem, Summary level)
    {
        // A flux at a wall may be further from its end than the fields are in the mean, by this judgement.
        const double WallFactor = 10;
        double unsettled = level.Status == RunStatus.Converged ? WallFactor * problem.Time?.UntilSteady ?? 0 : 0;
        if (level.Status == RunStatus.Averaged)
        {
            unsettled = level.Figures.Of(Quantities.HeatFlow.As(Statistic.WindowError)).Select(error => error.Value)
                .DefaultIfEmpty().Max() / level.Figures.Of(Quantities.HeatFlow).Select(flow => Math.Abs(flow.Value))
                .Append(double.Epsilon).Max();
        }

        return Math.Max(Math.Max(Amplification * problem.Solver.Tolerance, RoundOff), unsettled);
    }

    /// <summary>What the error bars leave out, as whole sentences.</summary>
    public static IEnumerable<string> Notes(Problem problem, IReadOnlyList<Summary> levels)
    {
        if (problem.Ensemble is not null)
        {
            yield return "The figures are those of the ensemble's mean fields. "
                + "The error of using so few members is not in the bars."
                + (problem.Ensemble.Breeding is null
                    ? ""
                    : " Each mesh breeds its own vectors, so the levels start differently.");
        }
        if (levels.Any(level => level.Status == RunStatus.Averaged))
            yield return "Some figures are means over time. No bar is narrower than the error of such a mean.";
        if (problem.Time is not { } time || levels.Count == 0)
            yield break;
        if (levels.Any(level => level.Status == RunStatus.Converged))
        {
            yield return levels.All(level => level.Status == RunStatus.Converged)
                ? "Each level ran until it was steady. No bar is narrower than the change that time.until_steady "
                    + "may leave."
                : "Some levels became steady and others stopped at time.end, so they are compared at different times. "
                    + "Raise time.end.";
        }
        if (levels.All(level => level.Status == RunStatus.Converged))
            yield break;
        yield return StepNote(problem, time);
        if (IsSmeared(problem, levels[^1]))
        {
            yield return "The scheme's artificial viscosity adds an error of first order in the cell size. "
                + "time.mu = 0 removes it.";
        }

        if (levels[^1].Figures.In(Statistic.Oscillation).Any())
        {
            yield return "The flow oscillates, and the figures are those of its last instant: "
                + "a shift in phase counts as mesh error.";
        }
    }

    private static string StepNote(Problem problem, TimeSettings time)
    {
        if (problem.Method.Element == ElementFamily.Compact4)
        {
            return HasFixedStep(time)
                ? "Each level takes a quarter of the fixed step before it, as the stability limit asks. So the step's "
                    + "error is in the bars."
                : time.Step is null
                    ? "The step follows each mesh's stability limit, so its error is in the bars."
                    : "The step follows each mesh's stability limit. Where time.step caps it, the step's own error is "
                        + "not in the bars.";
        }
        return HasFixedStep(time)
            ? "Every level takes the same fixed step, whose own error is not in the bars. Halve time.step to see it."
            : "The time step's own error is not in the bars, and may disturb the orders, since each level chooses its "
                + $"steps. Lower {(problem.Ensemble is null && time.Step is null ? "time.tolerance" : "time.step")} to "
                + "see it.";
    }

    private static bool HasFixedStep(TimeSettings time) =>
        time.Step is not null && time.Control is null or StepControl.Fixed;

    private static bool IsLinear(Method method) =>
        method is { Element: ElementFamily.Mini } or { Element: ElementFamily.TaylorHood, TemperatureDegree: 1 };

    /// <summary>The midpoint schemes' term μ h Δt vanishes only in a steady state.</summary>
    private static bool IsSmeared(Problem problem, Summary level) =>
        problem.Time is { Scheme: TimeScheme.Cnsle or TimeScheme.Cns, Mu: not 0 }
            && level.Status != RunStatus.Converged;
}
