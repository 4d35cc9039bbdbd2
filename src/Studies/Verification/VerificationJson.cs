using System.Text.Json;

namespace Plume.Studies;

/// <summary>Writes the answers of <c>plume verify --json</c>.</summary>
internal static class VerificationJson
{
    public static void WriteList(Stream stream, IEnumerable<Benchmark> benchmarks) =>
        JsonWriting.WriteDocument(stream, json =>
            json.WriteByName(
                "benchmarks", benchmarks, benchmark =>
                    benchmark.Name, benchmark => json.WriteString("title", benchmark.Title)));

    public static void Write(Stream stream, IReadOnlyList<BenchmarkResult> results, Effort effort) =>
        JsonWriting.WriteDocument(stream, json =>
        {
            json.WriteBoolean("full", effort == Effort.Full);
            int Count(Verdict verdict) => results.Sum(result => result.Findings.Count(row => row.Verdict == verdict));
            json.WriteNumber("passed", Count(Verdict.Pass));
            json.WriteNumber("known_deviations", Count(Verdict.KnownDeviation));
            json.WriteNumber("missed", Count(Verdict.Miss));
            json.WriteByName("benchmarks", results, result => result.Benchmark.Name, result =>
            {
                json.WriteString("title", result.Benchmark.Title);
                json.WriteObjects("comparisons", result.Findings, finding => Write(json, finding));
            });
        });

    private static void Write(Utf8JsonWriter json, Finding finding)
    {
        json.WriteString("case", finding.Case);
        json.WriteString("quantity", finding.Quantity);
        json.WriteReal("computed", finding.Computed);
        json.WriteReal("published", finding.Expected.Value);
        json.WriteString("published_text", finding.Expected.Text);
        json.WriteString("source", finding.Expected.Source);
        json.WriteReal("difference", finding.Difference);
        json.WriteReal("tolerance", finding.Expected.Tolerance);
        json.WriteString("verdict", finding.VerdictText);
        json.WriteString("deviation", finding.Expected.Deviation);
        json.WriteString("failure", finding.Failure);
    }
}
