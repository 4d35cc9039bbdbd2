using System.Text;
using System.Text.Json.Nodes;
using Plume.Problems;

namespace Plume.Tests.Formats;

internal static class SampleResults
{
    private static readonly Quantity[] Overall =
    [
        Quantities.Rayleigh, Quantities.Prandtl, Quantities.Unknowns, Quantities.Time, Quantities.Steps,
        Quantities.Step,
        Quantities.VelocityRms, Quantities.TemperatureMean, Quantities.HeatSource, Quantities.HeatStorage,
        Quantities.HeatImbalance, Quantities.HeatBoundaries, Quantities.HeatAdvected, Quantities.TemperatureMin,
        Quantities.TemperatureMax,
    ];

    private static readonly Quantity[] AtProbe =
        [Quantities.Temperature, Quantities.Velocity.Along(0), Quantities.Velocity.Along(1), Quantities.Pressure];

    public static Summary Plain { get; } = new Summary(
            RunStatus.Converged, null, "Cavity", new(Units.None), ["The mesh is coarse."],
            new("avx2", 2, 0.4321, 120, 7, 0, []))
        .With(Overall, 1e6, 0.71, 54148, 0, 0, 0, 70.46448776, 0.5, 0.25, 0.125, 3.1e-6, -0.125, 0, 0, 1)
        .With(Boundary("left"), 1, 8.82501296, 8.825, 8.879)
        .With(Boundary("right"), 1, -8.825, 8.825, 8.879)
        .With(AtProbe.Select(field => field.AtProbe("inside")), 0.7, 1.5, -2.5, double.NaN)
        .With(
            new[]
            {
                Quantities.VelocityMin.Along(0), Quantities.VelocityMax.Along(0), Quantities.VelocityMin.Along(1),
                Quantities.VelocityMax.Along(1), Quantities.TemperatureMin, Quantities.TemperatureMax,
            }.Select(extreme => extreme.OnLine("vertical")),
            -64.8, 64.83, -1, 1, 0.1, 0.9);

    public static Summary Full { get; } = (Plain with { Status = RunStatus.Completed })
        .With([Quantities.Time, Quantities.Steps, Quantities.Step], 0.02, 20, 1e-3)
        .With(
            new[] { Statistic.LinfL2, Statistic.LinfH1, Statistic.L2H1 }.Select(Quantities.Velocity.As), 1e-3, 2e-3,
            3e-3)
        .With(Cycle(Quantities.Temperature.AtProbe("left")), 71, 72, 73)
        .With(Cycle(Quantities.Nusselt.OnBoundary("left")), 74, 75, 76)
        .With([Quantities.Members, Quantities.StepHalvings, Quantities.Total.As(Statistic.Energy)], 16, 3, 19)
        .With(
            new[]
            {
                Statistic.Variance, Statistic.RelativeFluctuation, Statistic.LyapunovExponent,
                Statistic.PredictabilityHorizon, Statistic.Energy,
            }
                .SelectMany(measure => new[] { Quantities.Velocity.As(measure), Quantities.Temperature.As(measure) }),
            1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
        .With(
            new[] { Quantities.HeatFlow.OnBoundary("left"), Quantities.Nusselt.OnBoundary("left") }
                .Concat(AtProbe.Select(field => field.AtProbe("inside")))
                .SelectMany(quantity => new[]
                {
                    Statistic.Mean, Statistic.Std, Statistic.Q05, Statistic.Q50, Statistic.Q95,
                }.Select(quantity.As)),
            [.. Enumerable.Range(0, 30).Select(i => 20.0 + i / 5 * 10 + i % 5)]);

    public static CaseReport Report { get; } =
        new(8192, 4225, "direct", 5_000_000_000, [new("air", 2.5, "fluid")], ["Grade the mesh."])
        {
            Title = "Cavity",
            Dimension = 2,
            Rayleigh = 1e6,
            Prandtl = double.PositiveInfinity,
            Unknowns = 54148,
            Members = 4,
            Boundaries = [new("left", 1.5, "temperature 1")],
        };

    public static string Written(Action<Stream> write)
    {
        using MemoryStream stream = new();
        write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The value at a dotted key, in which a number picks from a list.</summary>
    public static JsonNode? At(string json, string key) => key.Split('.').Aggregate(JsonNode.Parse(json),
        (node, part) => node is JsonArray list && int.TryParse(part, out int index) ? list[index] : node![part]);

    /// <summary>A copy with these figures added or replaced.</summary>
    public static Summary With(this Summary summary, IEnumerable<Quantity> quantities, params double[] values)
    {
        Figures figures = new(summary.Units);
        foreach (Figure figure in summary.Figures.All
            .Concat(quantities.Zip(values, (quantity, value) => new Figure(quantity, value))))
        {
            figures.Add(figure.Quantity, figure.Value);
        }
        return summary with { Figures = figures };
    }

    /// <summary>A pure number of any name.</summary>
    public static Quantity Named(string name) => new(name, name, UnitOf.Number, "");

    public static IEnumerable<Quantity> Boundary(string name) =>
        new[] { Quantities.Area, Quantities.HeatFlow, Quantities.Nusselt, Quantities.NusseltGradient }
            .Select(kind => kind.OnBoundary(name));

    private static IEnumerable<Quantity> Cycle(Quantity signal) =>
        new[] { Statistic.TimeMean, Statistic.Amplitude, Statistic.Period }.Select(signal.As);
}
