namespace Plume.Analyses;

/// <summary>Holds every member's temperature against the range of the data.</summary>
internal sealed class TemperatureMonitor(IDiscreteProblem problem, TemperatureRange range)
{
    private readonly MemberSet members = problem.Members;

    public TemperatureRange Range => range;

    public void AllowInitial(Solution start)
    {
        foreach (Block state in start.Blocks)
            range.Allow(Interval.Of(Values(state)));
        range.Data = members.Ranks.Union(range.Data);
    }

    /// <summary>The member that has blown up, if one has.</summary>
    public int? Inspect(Solution solution)
    {
        for (int member = members.First; members.Owns(member) && range.IsBounded; member++)
            range.Allow(problem.BoundaryValues.Temperatures(member, solution.Time));
        range.Data = members.Ranks.Union(range.Data);
        Interval all = Interval.Empty;
        int? culprit = null;
        for (int block = 0; block < solution.Blocks.Length && culprit is null; block++)
        {
            Span<double> values = Values(solution.Blocks[block]);
            Interval own = Interval.Of(values);
            all = all.Union(own);
            if (range.Admits(own, solution.Time))
                continue;
            double extreme = range.Admits(own with { High = own.Low }, solution.Time) ? own.High : own.Low;
            culprit = members.Member(block, values.IndexOf(extreme) % members.Width);
        }
        // Every rank takes note of the worst overshoot.
        range.Admits(members.Ranks.Union(all), solution.Time);
        return members.Ranks.Any(culprit);
    }

    private Span<double> Values(Block state) => problem.Layout.Values(state, problem.Layout.TemperatureField);
}
