using Plume.Studies;

namespace Plume.Tests.Studies;

/// <summary>
/// CI runs the whole quick set on the native binary; these run the cheapest parts on the tests' vector path.
/// </summary>
public sealed class CatalogueTests
{
    public static TheoryData<string> Names => [.. Catalogue.All.Select(benchmark => benchmark.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryCaseParsesAndEveryRowIsDistinctAndCanMiss(string name)
    {
        foreach (Effort effort in Enum.GetValues<Effort>())
        {
            Comparison[] rows = [.. Find(name).Comparisons(effort)];
            Assert.Equal(name == "mit" && effort == Effort.Quick, rows.Length == 0);
            Assert.Distinct(rows.Select(row => (row.Measurement.Case, row.Measurement.Quantity)));
            Assert.All(
                rows.SelectMany(row => row.Measurement.Trials).Distinct(),
                trial => Assert.Empty(trial.Parse().Notices));
            Assert.All(rows, row => Assert.False(
                row.Expected.Admits(0)
                    || row.Expected.Admits((row.Expected.Deviation is null ? 1.2 : 11) * row.Expected.Value)));
        }
    }

    [Theory]
    [InlineData("thick-wall")]
    [InlineData("rolls")]
    [InlineData("busse")]
    public void TheQuickSetPasses(string name)
    {
        BenchmarkResult result = new Verifier(_ => new(), CancellationToken.None).Run(Find(name), Effort.Quick);
        Assert.All(result.Findings, finding => Assert.True(finding.Verdict != Verdict.Miss, finding.ToString()));
    }

    private static Benchmark Find(string name) => Catalogue.All.Single(benchmark => benchmark.Name == name);
}
