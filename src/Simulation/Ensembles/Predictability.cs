using Plume.Assembly.Operators;
using Plume.Simulation.Problems;
using Plume.Simulation.Results;
using Plume.Simulation.Setup;

namespace Plume.Simulation.Ensembles;

/// <summary>
/// Fiordilino and Khankan's Definition 12. For a pair, r = ‖χ₊ − χ₋‖² / (‖χ₊‖ ‖χ₋‖); for other ensembles, r = 4V / ‖⟨χ⟩‖².
/// The separation is 2√V in both. Rates start at the first step with r > 0.
/// </summary>
internal sealed class Predictability(Model model, EnsembleSettings settings)
{
    /// <summary>An r below this is round-off between members that are equal.</summary>
    private const double Indistinct = 1e-24;

    private readonly List<Moment> moments = new(1024);

    public FieldPair Variance => Last.Variance;

    public FieldPair RelativeFluctuation => Last.Fluctuation;

    public Energy Energy => Last.Energy;

    public FieldPair LyapunovExponent => Both(pick => Exponent(pick, First(pick), Window(pick)));

    public FieldPair Horizon => Both(pick => HorizonFrom(pick, First(pick), Exponent(pick, First(pick), moments.Count - 1)));

    private Moment Last => moments.Count > 0 ? moments[^1] : new(0, default, new(double.NaN, double.NaN), new(double.NaN, double.NaN));

    public void Record(Solution solution, FieldPair variance)
    {
        SquaredNorms mean = model.Norms.Of(solution.Mean);
        FieldPair size = new(mean.Velocity[0], mean.Temperature[0]);
        if (model.Members.Count == 2)
        {
            (SquaredNorms plus, SquaredNorms minus) = (model.Norms.Of(solution.Blocks[0]), model.Norms.Of(solution.Blocks[^1]));
            int lane = 1 % model.Members.Width;
            size = new(Math.Sqrt(plus.Velocity[0] * minus.Velocity[lane]), Math.Sqrt(plus.Temperature[0] * minus.Temperature[lane]));
        }
        static double Ratio(double variance, double size) => size > Indistinct * variance ? 4 * variance / size : double.NaN;
        Energy energy = new(mean.Velocity[0] / 2, Math.Sqrt(mean.Temperature[0]), mean.Velocity[0] / 2 + Math.Sqrt(mean.Temperature[0]));
        moments.Add(new(solution.Time, energy, variance, new(Ratio(variance.Velocity, size.Velocity), Ratio(variance.Temperature, size.Temperature))));
    }

    /// <summary>A row for each step. Its exponent covers the window that starts there, or else the run so far.</summary>
    public Table Table()
    {
        string[] measures = ["variance", "relative_fluctuation", "lyapunov_exponent", "predictability_horizon"];
        (int velocityStart, int temperatureStart) = (First(pair => pair.Velocity), First(pair => pair.Temperature));
        double[] Row(Moment moment, int i)
        {
            (double Exponent, double Horizon) Rates(Func<FieldPair, double> pick, int first)
            {
                (int from, int to) = settings.LyapunovWindow is double window ? (i, After(i, window)) : (first, i);
                double exponent = Exponent(pick, from, to);
                return (exponent, HorizonFrom(pick, from, exponent));
            }

            ((double, double) u, (double, double) t) = (Rates(pair => pair.Velocity, velocityStart), Rates(pair => pair.Temperature, temperatureStart));
            return
            [
                moment.Time, moment.Energy.Velocity, moment.Energy.Temperature, moment.Energy.Total, moment.Variance.Velocity, moment.Variance.Temperature,
                moment.Fluctuation.Velocity, moment.Fluctuation.Temperature, u.Item1, t.Item1, u.Item2, t.Item2,
            ];
        }

        return new(
            TableKind.Predictability,
            "",
            ["time", "energy.velocity", "energy.temperature", "energy.total", .. measures.SelectMany(name => new[] { $"{name}.velocity", $"{name}.temperature" })],
            [.. moments.Select(Row)]);
    }

    private static FieldPair Both(Func<Func<FieldPair, double>, double> measure) => new(measure(pair => pair.Velocity), measure(pair => pair.Temperature));

    private int First(Func<FieldPair, double> pick) => moments.FindIndex(moment => pick(moment.Fluctuation) > Indistinct);

    private int Window(Func<FieldPair, double> pick) => settings.LyapunovWindow is double window ? After(First(pick), window) : moments.Count - 1;

    /// <summary>The first moment that is a window later, or −1.</summary>
    private int After(int start, double window) =>
        start < 0 ? -1 : moments.FindIndex(start, moment => moment.Time - moments[start].Time >= window * (1 - 1e-9));

    private double Exponent(Func<FieldPair, double> pick, int from, int to) => from < 0 || to <= from || !(pick(moments[from].Fluctuation) > Indistinct)
        ? double.NaN
        : Math.Log(pick(moments[to].Fluctuation) / pick(moments[from].Fluctuation)) / (2 * (moments[to].Time - moments[from].Time));

    private double HorizonFrom(Func<FieldPair, double> pick, int from, double exponent) =>
        from < 0 ? double.NaN : Math.Log(settings.PredictabilityThreshold / (2 * Math.Sqrt(pick(moments[from].Variance)))) / exponent;

    private readonly record struct Moment(double Time, Energy Energy, FieldPair Variance, FieldPair Fluctuation);
}
