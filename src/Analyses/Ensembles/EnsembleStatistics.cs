namespace Plume.Analyses;

/// <summary>
/// How the members of an ensemble differ: their own readings, the spread of those, and the measures of predictability.
/// </summary>
/// <param name="current">Gives the solution to read.</param>
internal sealed class EnsembleStatistics(
    IDiscreteProblem problem, IMemberReadings readings, Fluctuations fluctuations, EnsembleSettings settings,
    Func<Solution> current, Func<int> halvings)
{
    private readonly MemberSet members = problem.Members;
    private readonly HistoryLayout layout = readings.Layout;
    private readonly Predictability predictability = new(problem, settings);
    private readonly double[] band = new double[problem.Members.Count];
    private readonly double[] temperatures = new double[readings.Layout.Probes * problem.Members.Count];
    private readonly Block scratch = problem.Members.ShareMatrices ? default : problem.NewState();

    /// <summary>
    /// The band that holds 90% of the members, for each heat flow and each probe's temperature. Only a run in time has
    /// it.
    /// </summary>
    public IEnumerable<Quantity> Bands => layout.Columns
        .Where(column => InTime && (column.Is(Quantities.HeatFlow) || column.Is(Quantities.Temperature)))
        .SelectMany(column => new[] { column.As(Statistic.Q05), column.As(Statistic.Q95) });

    private bool InTime => members.ShareMatrices;

    /// <summary>The deviation is that of the members themselves.</summary>
    public static (Statistic Statistic, double Value)[] Spread(double[] values)
    {
        double[] sorted = [.. values.Order()];
        double mean = values.Average(), variance = values.Average(value => (value - mean) * (value - mean));
        return
        [
            (Statistic.Mean, mean), (Statistic.Std, Math.Sqrt(variance)),
            (Statistic.Q05, Quantile(sorted, 0.05)), (Statistic.Q50, Quantile(sorted, 0.5)),
            (Statistic.Q95, Quantile(sorted, 0.95)),
        ];
    }

    /// <summary>Takes note of a new solution.</summary>
    public void Record()
    {
        if (!InTime)
        {
            predictability.Reset();
            fluctuations.Measure(current(), scratch);
        }
        predictability.Record(current(), fluctuations.Variance);
    }

    /// <summary>Writes the values of <see cref="Bands"/>. It allocates nothing.</summary>
    public void ReadBands(Span<double> row)
    {
        if (!InTime)
            return;
        Solution solution = current();
        int boundaries = layout.Boundaries.Length;
        for (int boundary = 0; boundary < boundaries; boundary++)
        {
            for (int member = 0; member < band.Length; member++)
                band[member] = solution.Balance.MemberFlows[member * boundaries + boundary];
            WriteBand(band, row[(2 * boundary)..]);
        }
        Array.Clear(temperatures);
        for (int i = 0; i < layout.Probes * members.Own; i++)
        {
            (int probe, int own) = Math.DivRem(i, members.Own);
            temperatures[probe * members.Count + members.First + own] =
                readings.Probe(
                    solution.Blocks[own / members.Width], own % members.Width, probe, problem.Layout.TemperatureField);
        }
        members.Ranks.Sum(temperatures);
        for (int probe = 0; probe < layout.Probes; probe++)
            WriteBand(temperatures.AsSpan(probe * members.Count, members.Count), row[(2 * (boundaries + probe))..]);
    }

    public void AddTo(Figures figures)
    {
        figures.Add(Quantities.Members, members.Count);
        predictability.AddTo(figures);
        figures.Add(Quantities.StepHalvings, halvings());
        double[][] rows = ReadMembers();
        int first = HistoryLayout.BoundaryColumn(0);
        foreach (int column in Enumerable.Range(first, layout.ProbeColumn(0, 0) - first).Concat(layout.ProbeColumns))
        {
            foreach ((Statistic statistic, double value) in Spread(Array.ConvertAll(rows, row => row[column])))
                figures.AddScaled(layout.Columns[column].As(statistic), value);
        }
    }

    public IEnumerable<Table> Tables()
    {
        yield return new(
            TableKind.Members,
            "",
            [
                Quantities.Member, .. members.Varied.Select(Quantities.Parameter),
                .. layout.Columns[HistoryLayout.FirstReading..],
            ],
            [.. ReadMembers().Select((row, member) => (double[])
                [
                    member + 1, .. members.Varied.Select(name => members.Parameters(member)[name]),
                    .. row[HistoryLayout.FirstReading..],
                ])]);
        if (InTime)
            yield return predictability.Table();
    }

    public void Serialize(StateArchive archive, long steps) => predictability.Serialize(archive, steps);

    private static double Quantile(ReadOnlySpan<double> sorted, double fraction)
    {
        double place = fraction * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
    }

    private static void WriteBand(Span<double> values, Span<double> ends)
    {
        values.Sort();
        ends[0] = Quantile(values, 0.05);
        ends[1] = Quantile(values, 0.95);
    }

    /// <summary>A history row for each member of every rank.</summary>
    private double[][] ReadMembers()
    {
        Solution solution = current();
        int boundaries = layout.Boundaries.Length, columns = layout.Columns.Length;
        double[] all = new double[members.Count * columns];
        for (int block = 0; block < members.BlockCount; block++)
        {
            PerMember squares = problem.Norms(solution.Blocks[block], Part.Velocity).Velocity;
            for (int lane = 0; lane < members.Lanes(block); lane++)
            {
                int member = members.Member(block, lane);
                ReadOnlySpan<double> flows = solution.Balance.MemberFlows.AsSpan(member * boundaries, boundaries);
                readings.Read(
                    solution.Blocks[block], lane, squares[lane], flows, solution.Balance.MemberDifferences[member],
                    all.AsSpan(member * columns, columns));
            }
        }
        members.AllGather(all);
        return [.. all.Chunk(columns)];
    }
}
