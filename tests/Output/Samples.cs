using System.Text;
using System.Text.Json.Nodes;
using Plume.Simulation.Results;

namespace Plume.Tests.Output;

internal static class Samples
{
    public static Summary Plain { get; } = new()
    {
        Status = RunStatus.Converged,
        Title = "Cavity",
        Rayleigh = 1e6,
        Prandtl = 0.71,
        Unknowns = 54148,
        VelocityRms = 70.46448776,
        TemperatureMean = 0.5,
        Boundaries = [new("left", 1, 8.82501296, 8.825, 8.879), new("right", 1, -8.825, 8.825, 8.879)],
        HeatSource = 0.25,
        HeatStorage = 0.125,
        HeatImbalance = 3.1e-6,
        Probes = [new("inside", 0.7, [1.5, -2.5], double.NaN)],
        Lines = [new("vertical", [64.83, 1], [-64.8, -1], 0.9, 0.1)],
        Warnings = ["The mesh is coarse."],
        Performance = new("avx2", 2, 0.4321, 120, 7),
    };

    public static Summary Full { get; } = Plain with
    {
        Status = RunStatus.Completed,
        Time = 0.02,
        Steps = 20,
        Step = 1e-3,
        Errors = [new("velocity", 1e-3, 2e-3, 3e-3)],
        Oscillation = [new("left", "temperature", 71, 72, 73), new("left", "nusselt", 74, 75, 76)],
        Ensemble = new()
        {
            Members = 16,
            Variance = new(1, 2),
            RelativeFluctuation = new(3, 4),
            LyapunovExponent = new(5, 6),
            PredictabilityHorizon = new(7, 8),
            Energy = new(9, 10, 19),
            StepHalvings = 3,
            Boundaries = [new("left", From(20), From(30))],
            Probes = [new("inside", From(40), [From(50), From(60)], From(70))],
        },
    };

    public static CaseReport Report { get; } = new()
    {
        Title = "Cavity",
        Dimension = 2,
        Cells = 8192,
        Vertices = 4225,
        Rayleigh = 1e6,
        Prandtl = double.PositiveInfinity,
        Unknowns = 54148,
        Members = 4,
        Solver = "direct",
        MemoryBytes = 5_000_000_000,
        Boundaries = [new("left", 1.5, "temperature 1")],
        Regions = [new("air", 2.5, "fluid")],
        Advice = ["Grade the mesh."],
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

    private static Spread From(double mean) => new(mean, mean + 1, mean + 2, mean + 3, mean + 4);
}
