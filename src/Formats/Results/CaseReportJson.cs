using System.Text.Json;

namespace Plume.Formats;

/// <summary>Writes the answer of <c>plume check --json</c>.</summary>
internal static class CaseReportJson
{
    public static void Write(Stream stream, CaseReport report) => JsonWriting.WriteDocument(stream, json =>
    {
        json.WriteString("title", report.Title);
        json.WriteUnits(report.Units);
        json.WriteNumber("dimension", report.Dimension);
        json.WriteNumber("cells", report.Cells);
        json.WriteNumber("vertices", report.Vertices);
        json.WriteReal("rayleigh", report.Rayleigh);
        json.WriteReal("prandtl", report.Prandtl);
        json.WriteNumber("unknowns", report.Unknowns);
        json.WriteNumber("members", report.Members);
        json.WriteString("solver", report.Solver);
        json.WriteNumber("memory_bytes", report.MemoryBytes);
        WriteGroups(json, "boundaries", report.Boundaries);
        WriteGroups(json, "regions", report.Regions);
        json.WriteTexts("advice", report.Advice);
    });

    private static void WriteGroups(Utf8JsonWriter json, string key, IReadOnlyList<GroupReport> groups) =>
        json.WriteByName(key, groups, group => group.Name, group =>
        {
            json.WriteReal("measure", group.Measure);
            json.WriteString("role", group.Role);
        });
}
