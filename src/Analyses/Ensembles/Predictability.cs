using System.Runtime.InteropServices;

namespace Plume.Analyses;

/// <summary>
/// Fiordilino and Khankan's Definition 12. For a pair, r = ‖χ₊ − χ₋‖² / (‖χ₊‖ ‖χ₋‖); for other ensembles, r = 4V /
/// ‖⟨χ⟩‖². The separation is 2√V in both. Rates start at the first step with r > 0.
/// </summary>
internal sealed class Predictability(IDiscreteProblem problem, EnsembleSettings settings)
{
    /// <summary>An r below this is round-off between members that are equal.</summary>
    private const double Indistinct = 1e-24;

    private static readonly Quantity[] Measures =
    [
        Quantities.Velocity.As(Statistic.Energy), Quantities.Temperature.As(Statistic.Energy),
        Quantities.Total.As(Statistic.Energy),
        .. new[]
        {
            Statistic.Variance, Statistic.RelativeFluctuation, Statistic.LyapunovExponent,
            Statistic.PredictabilityHorizon,
        }
            .SelectMany(measure => new[] { Quantities.Velocity.As(measure), Quantities.Temperature.As(measure) }),
    ];

    /// <summary>In the arena, so that a long run's steps allocate no managed memory.</summary>
    private Buffer<Moment> store = problem.Workspace.Arena.Allocate<Moment>(256);

    private int count;

    private Span<Moment> Moments => store.Span[..count];

    public void Record(Solution solution, FieldPair variance)
    {
        SquaredNorms mean = problem.Norms(solution.Mean);
        FieldPair size = new(mean.Velocity[0], mean.Temperature[0]);
        if (problem.Members.Count == 2)
        {
            Span<double> squares = stackalloc double[4];
            for (int own = 0; own < problem.Members.Own; own++)
            {
                (int block, int lane) = Math.DivRem(own, problem.Members.Width);
                SquaredNorms norms = problem.Norms(solution.Blocks[block]);
                int place = 2 * (problem.Members.First + own);
                squares[place] = norms.Velocity[lane];
                squares[place + 1] = norms.Temperature[lane];
            }
            problem.Members.AllGather(squares);
            size = new(Math.Sqrt(squares[0] * squares[2]), Math.Sqrt(squares[1] * squares[3]));
        }
        static double Ratio(double variance, double size) =>
            size > Indistinct * variance ? 4 * variance / size : double.NaN;
        Energy energy = new(
            mean.Velocity[0] / 2, Math.Sqrt(mean.Temperature[0]),
            mean.Velocity[0] / 2 + Math.Sqrt(mean.Temperature[0]));
        FieldPair fluctuation =
            new(Ratio(variance.Velocity, size.Velocity), Ratio(variance.Temperature, size.Temperature));
        if (count == store.Length)
        {
            Span<Moment> full = Moments;
            store = problem.Workspace.Arena.Allocate<Moment>(2L * count);
            full.CopyTo(store.Span);
        }
        store.Span[count++] = new(solution.Time, energy, variance, fluctuation);
    }

    public void Serialize(StateArchive archive, long steps)
    {
        count = (int)archive.Count("predictability.count", count, Math.Min(steps + 1, int.MaxValue / 16));
        if (count > store.Length)
            store = problem.Workspace.Arena.Allocate<Moment>(count);
        archive.Serialize("predictability.moments", MemoryMarshal.Cast<Moment, double>(Moments));
    }

    public void Reset() => count = 0;

    public void AddTo(Figures figures)
    {
        Moment last =
            count > 0 ? Moments[^1] : new(0, default, new(double.NaN, double.NaN), new(double.NaN, double.NaN));
        foreach ((Quantity quantity, double value) in Measures.Zip(
            Values(last, Summarize(Velocity), Summarize(Temperature))))
        {
            figures.AddScaled(quantity, value);
        }
    }

    /// <summary>
    /// A row for each step. Its exponent covers the window that starts there, or else the run so far.
    /// </summary>
    public Table Table()
    {
        int velocityStart = First(Velocity), temperatureStart = First(Temperature);
        Rate RateAt(int i, Func<FieldPair, double> pick, int first) =>
            settings.LyapunovWindow is double window ? Between(pick, i, After(i, window)) : Between(pick, first, i);
        double[] Row(int i) =>
        [
            Moments[i].Time, .. Values(
                Moments[i], RateAt(i, Velocity, velocityStart), RateAt(i, Temperature, temperatureStart)),
        ];
        return new(
            TableKind.Predictability,
            "",
            [Quantities.Time, .. Measures.Select(measure => measure with { Section = "" })],
            [.. Enumerable.Range(0, count).Select(Row)]);
    }

    /// <summary>Those of <see cref="Measures"/>.</summary>
    private static double[] Values(Moment at, Rate flow, Rate heat) =>
    [
        at.Energy.Velocity, at.Energy.Temperature, at.Energy.Total, at.Variance.Velocity, at.Variance.Temperature,
        at.Fluctuation.Velocity, at.Fluctuation.Temperature, flow.Exponent, heat.Exponent, flow.Horizon, heat.Horizon,
    ];

    private static double Velocity(FieldPair pair) => pair.Velocity;

    private static double Temperature(FieldPair pair) => pair.Temperature;

    /// <summary>The exponent covers the first window, and the horizon takes that of the whole run.</summary>
    private Rate Summarize(Func<FieldPair, double> pick)
    {
        int first = First(pick);
        Rate whole = Between(pick, first, count - 1);
        return settings.LyapunovWindow is double window && first >= 0
            ? whole with { Exponent = Between(pick, first, After(first, window)).Exponent }
            : whole;
    }

    private int First(Func<FieldPair, double> pick) =>
        Enumerable.Range(0, count).FirstOrDefault(i => pick(Moments[i].Fluctuation) > Indistinct, -1);

    /// <summary>The first moment that is a window later, or −1.</summary>
    private int After(int start, double window)
    {
        int early = start, late = count;
        while (late - early > 1)
        {
            int middle = (early + late) / 2;
            (early, late) =
                Moments[middle].Time - Moments[start].Time >= window * (1 - 1e-9) ? (early, middle) : (middle, late);
        }
        return late < count ? late : -1;
    }

    private Rate Between(Func<FieldPair, double> pick, int from, int to)
    {
        if (from < 0 || to <= from || !(pick(Moments[from].Fluctuation) > Indistinct))
            return new(double.NaN, double.NaN);
        Moment start = Moments[from], end = Moments[to];
        double exponent = Math.Log(pick(end.Fluctuation) / pick(start.Fluctuation)) / (2 * (end.Time - start.Time));
        return new(
            exponent, Math.Log(settings.PredictabilityThreshold / (2 * Math.Sqrt(pick(start.Variance)))) / exponent);
    }

    /// <summary>Checkpoints hold these eight numbers in this order.</summary>
    private readonly record struct Moment(double Time, Energy Energy, FieldPair Variance, FieldPair Fluctuation);

    private readonly record struct Energy(double Velocity, double Temperature, double Total);

    private readonly record struct Rate(double Exponent, double Horizon);
}
