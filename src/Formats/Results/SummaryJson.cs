using System.Text.Json;

namespace Plume.Formats;

/// <summary>
/// Writes <c>summary.json</c>: the figures as a tree of their keys. Scripts rely on it, and docs/results.md defines it.
/// </summary>
internal static class SummaryJson
{
    public static string NameOf(RunPhase phase) => JsonNamingPolicy.SnakeCaseLower.ConvertName(phase.ToString());

    public static void Write(Stream stream, Summary summary) => JsonWriting.WriteDocument(stream, json =>
    {
        json.WriteString("status", Spelling.WordOf(summary.Status));
        if (summary.Failure is not null)
            json.WriteString("failure", summary.Failure);
        if (summary.Account.Length > 0)
            json.WriteString("account", summary.Account);
        json.WriteString("title", summary.Title);
        json.WriteUnits(summary.Units);
        string[] groups = [Quantity.Boundaries, Quantity.Probes, Quantity.Lines, Quantity.Solids];
        WriteMembers(json, summary.Figures.All.Select(Leaf.Of), 0, groups);
        json.WriteTexts("warnings", summary.Warnings);
        json.WriteTexts("notes", summary.Notes);
        WritePerformance(json, summary.Performance);
    });

    /// <param name="groups">Objects that are there even when they are empty.</param>
    private static void WriteMembers(Utf8JsonWriter json, IEnumerable<Leaf> leaves, int depth, string[] groups)
    {
        ILookup<string, Leaf> members = leaves.ToLookup(leaf => leaf.Path[depth]);
        foreach (string name in members.Select(member => member.Key).Union(groups))
        {
            json.WritePropertyName(name);
            bool hasPlaces = depth == 0 && name is Quantity.Ensemble or Quantity.Average;
            WriteValue(json, [.. members[name]], depth + 1, hasPlaces ? groups[..2] : []);
        }
    }

    private static void WriteValue(Utf8JsonWriter json, Leaf[] leaves, int depth, string[] groups)
    {
        if (leaves is [Leaf first, ..] && first.ListDepth == depth)
        {
            json.WriteStartArray();
            foreach (IEnumerable<Leaf> component in leaves.GroupBy(
                leaf => leaf.Axis, leaf => leaf with { ListDepth = -1 }))
            {
                WriteValue(json, [.. component], depth, []);
            }
            json.WriteEndArray();
        }
        else if (leaves is [Leaf only] && only.Path.Length == depth)
        {
            if (only.IsFlag && !double.IsNaN(only.Value))
                json.WriteBooleanValue(only.Value != 0);
            else
                json.WriteRealValue(only.Value);
        }
        else
        {
            json.WriteStartObject();
            WriteMembers(json, leaves, depth, groups);
            json.WriteEndObject();
        }
    }

    private static void WritePerformance(Utf8JsonWriter json, Performance performance)
    {
        json.WriteStartObject("performance");
        json.WriteString("simd", performance.Simd);
        json.WriteNumber("threads", performance.Threads);
        json.WriteReal("seconds", performance.Seconds);
        json.WriteNumber("linear_iterations", performance.LinearIterations);
        json.WriteNumber("factorizations", performance.Factorizations);
        json.WriteNumber("newton_iterations", performance.NewtonIterations);
        json.WriteByName("phases", performance.Phases, phase => NameOf(phase.Phase), phase =>
        {
            json.WriteReal("seconds", phase.Seconds);
            json.WriteNumber("calls", phase.Calls);
        });
        json.WriteEndObject();
    }

    /// <param name="ListDepth">The parts of its path that lead to a list with an entry per axis, or −1.</param>
    private sealed record Leaf(string[] Path, int? Axis, int ListDepth, double Value, bool IsFlag)
    {
        public static Leaf Of(Figure figure)
        {
            Quantity quantity = figure.Quantity;
            string[] path = quantity.Path(quantity.Name);
            bool isListed = quantity is { Axis: not null, Section: not Statistic.Oscillation };
            return new(
                path, quantity.Axis, isListed ? path.Length - (quantity.Statistic is null ? 0 : 1) : -1, figure.Value,
                quantity.IsFlag);
        }
    }
}
