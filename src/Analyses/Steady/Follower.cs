namespace Plume.Analyses;

/// <summary>
/// Follows one member's flow in time, from an unstable state or from where Newton's method gave up. It ends on a stable
/// steady state, or once the means over time are known. The constants are judgements.
/// </summary>
internal sealed class Follower(
    IDiscreteProblem problem, Continuation continuation, StabilityAnalysis stability, Block scratch) : IDisposable
{
    /// <summary>The error of each mean heat flow, relative to itself or to a tenth of the largest.</summary>
    private const double Accuracy = 0.005;

    /// <summary>
    /// The error of the mean unrest. More means that a motion still grows or dies away, or that it comes in fits. So
    /// the limit grows with the steps, from the first of these numbers to the second.
    /// </summary>
    private const double Stationary = 0.05, EarlySteps = 2000, LateSteps = 10_000;

    /// <summary>The least time: so many of those in which the mode grows by e, and in which the flow shears.</summary>
    private const double Growths = 4, Shears = 250;

    /// <summary>The flow is looked at whenever its steps have grown by this factor, and by so many at least.</summary>
    private const double Spacing = 1.1, MinSpacing = 20;

    /// <summary>Newton's method is tried whenever the unrest has fallen to this part.</summary>
    private const double Calming = 0.3;

    /// <summary>
    /// A stable state counts only if the flow has come so near, since it may pass by on its way to a cycle. By an
    /// unstable one it is stuck, and is disturbed again.
    /// </summary>
    private const double Near = 0.02, Stuck = 0.003;

    /// <summary>The bound on the work: steps times unknowns, within these numbers of steps.</summary>
    private const double MaxWork = 2e9, MinBound = 3000, MaxBound = 100_000;

    private const int MaxDisturbances = 8;

    private double leastTime, nextLook, passes, disturbances;

    /// <summary>The greatest unrest since the last look, and in the looks since Newton's method was tried.</summary>
    private double unrest, peak;

    public FreeMotion Motion { get; } = new(problem, continuation.Equations.Member);

    private long MaxSteps => (long)Math.Clamp(MaxWork / problem.Unknowns, MinBound, MaxBound);

    /// <summary>The worst error of a mean heat flow, as <see cref="Accuracy"/> counts it.</summary>
    private double Error
    {
        get
        {
            HeatBalance mean = Motion.Mean.Balance;
            double largest = Math.Max(Interval.Of(mean.Flows).Magnitude, Math.Abs(mean.Released));
            double floor = Math.Max(largest / 10, mean.Noise / Accuracy + double.Epsilon);
            return mean.Flows.Select((flow, i) =>
                    Motion.Average.Error(HistoryLayout.BoundaryColumn(i)) / Math.Max(Math.Abs(flow), floor))
                .Aggregate(Math.Abs(mean.Stored) / Math.Max(largest, floor), Math.Max);
        }
    }

    /// <summary>Whether the means have met their accuracy in the last two looks.</summary>
    private bool IsAccurate => passes >= 2;

    private int Own => continuation.Equations.Own;

    /// <summary>
    /// Starts from the continuation's state, along its mode. Over a heated floor many flows compete, and which unstable
    /// one Newton's method finds is an accident. The flow then starts from rest, as an experiment would, unless an
    /// earlier answer or the case's own start has chosen the pattern.
    /// </summary>
    /// <param name="growthRate">That which the last test has found in that state, or NaN.</param>
    public void Begin(double growthRate, bool isChosen)
    {
        bool fromRest = !(isChosen || problem.Initial.AreStated || problem.Statement.IsHeated())
            && continuation.IsTopHeavyAtRest(scratch);
        if (!fromRest)
            problem.Math.Copy(scratch, continuation.State);
        problem.BoundaryValues.Impose(scratch, Own, 0);
        Motion.Begin(scratch);
        Disturb(fromRest ? double.NaN : growthRate);
        nextLook = 2 * MinSpacing;
    }

    /// <returns>
    /// The stability of the steady state that it has reached, which the continuation holds. Null if there is none.
    /// </returns>
    public Stability? Run(Action stepped)
    {
        problem.System(Part.Coupled).Retire();
        while (!IsAccurate && Motion.Steps < MaxSteps)
        {
            Motion.Step(problem.Workspace.Cancellation);
            unrest = Math.Max(unrest, Motion.Unrest);
            stepped();
            if (Motion.Steps >= nextLook && Look() is { } found)
                return found;
        }

        // An oscillation may die away too slowly to tell.
        return Solve(Motion.Mean.Mean) is { IsStable: true } last ? last : null;
    }

    public void WarnOfDoubts(WarningLog warnings)
    {
        MemberSet members = problem.Members;
        string whose = members.Count > 1 ? $" of {members.Describe(continuation.Equations.Member)}" : "";
        if (!stability.Resolves(Motion.Mean.Mean, Own))
        {
            warnings.Warn(
                $"The cells are too large for the eddies of the flow{whose}, so its motion may be the mesh's own. "
                + "Refine the mesh, also away from the walls.");
        }

        if (IsAccurate || (Error <= Accuracy && IsStationary()))
            return;
        warnings.Warn(
            $"The flow{whose} was followed for the most steps, {MaxSteps}, and "
            + (Error <= Accuracy
                ? "its motion was still changing. "
                : $"its mean heat flows are known only to {Formatted.Percent(Error)}. ")
            + "For a longer run, add a [time] table with end and average_from.");
    }

    public void Serialize(StateArchive archive)
    {
        leastTime = archive.Serialize("least_time", leastTime);
        nextLook = archive.Count("next_look", (long)nextLook);
        passes = archive.Count("passes", (long)passes);
        disturbances = archive.Count("disturbances", (long)disturbances);
        unrest = archive.Serialize("unrest", unrest);
        peak = archive.Serialize("peak", peak);
        Motion.Serialize(archive);
    }

    public void Dispose() => Motion.Dispose();

    private Stability? Look()
    {
        // The first steps only smooth the noise.
        double lately = Motion.Steps <= 2 * MinSpacing ? Motion.Unrest : unrest;
        if (lately < Calming * peak)
        {
            Stability? found = Solve(Motion.Current.Mean);
            if (found is { IsStable: not false })
                return found;
            peak = 0;
            if (found is { } unstable && Distance() < Stuck && ++disturbances <= MaxDisturbances)
                Disturb(unstable.GrowthRate);
        }

        peak = Math.Max(peak, lately);
        unrest = 0;
        nextLook = Math.Ceiling(Math.Max(Spacing * Motion.Steps, Motion.Steps + MinSpacing));
        passes = Motion.Current.Time >= leastTime && Error <= Accuracy && IsStationary() ? passes + 1 : 0;
        return null;
    }

    /// <summary>The mean temperature stands in for the heat flows where those are given.</summary>
    private bool IsStationary()
    {
        TimeAverage average = Motion.Average;
        int column = Motion.Layout.Columns.Length;
        Interval temperatures = Interval.Of(problem.Layout.Values(Motion.Mean.Mean, problem.Layout.TemperatureField));
        return Motion.Current.Time * stability.RatesOf(Motion.Current.Mean, Own).Shift >= Shears
            && average.Error(column)
                <= Stationary * Math.Clamp(Motion.Steps, EarlySteps, LateSteps) / EarlySteps * average.Mean(column)
            && average.Error(HistoryLayout.FirstReading + 1)
                <= Accuracy * temperatures.Width + problem.Tolerance * temperatures.Magnitude;
    }

    /// <summary>Of the flow from the continuation's state, relative to each field's size.</summary>
    private double Distance()
    {
        problem.Math.Combine(scratch, [Motion.Current.Mean, continuation.State], [1, -1]);
        return Motion.SizeOf(scratch);
    }

    /// <summary>Null unless Newton's method finds a steady state near the flow.</summary>
    private Stability? Solve(Block guess)
    {
        Stability? found =
            continuation.FromNearby(guess) && Distance() < Near ? stability.Of(continuation.State, Own) : null;
        problem.System(Part.Coupled).Retire();
        return found;
    }

    private void Disturb(double growthRate)
    {
        stability.Disturb(Motion.Current.Mean, Own, growthRate, scratch);
        Motion.Disturb(scratch);
        leastTime = Motion.Current.Time + double.MaxNumber(Growths / growthRate, 0);
    }
}
