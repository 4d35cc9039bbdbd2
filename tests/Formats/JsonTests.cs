using System.Text.Json;
using System.Text.Json.Nodes;
using Plume.Formats;
using Plume.Problems;

namespace Plume.Tests.Formats;

public sealed class JsonTests
{
    private static string Json(Summary summary) => SampleResults.Written(stream => SummaryJson.Write(stream, summary));

    [Theory]
    [InlineData("format", 1)]
    [InlineData("unknowns", 54148)]
    [InlineData("time", 0.02)]
    [InlineData("steps", 20)]
    [InlineData("step", 1e-3)]
    [InlineData("velocity_rms", 70.46448776)]
    [InlineData("heat_source", 0.25)]
    [InlineData("heat_storage", 0.125)]
    [InlineData("heat_imbalance", 3.1e-6)]
    [InlineData("boundaries.left.heat_flow", 8.82501296)]
    [InlineData("boundaries.right.nusselt_gradient", 8.879)]
    [InlineData("probes.inside.velocity.1", -2.5)]
    [InlineData("lines.vertical.velocity_max.0", 64.83)]
    [InlineData("lines.vertical.temperature_min", 0.1)]
    [InlineData("errors.velocity.linf_h1", 2e-3)]
    [InlineData("errors.velocity.l2_h1", 3e-3)]
    [InlineData("ensemble.variance.velocity", 1)]
    [InlineData("ensemble.lyapunov_exponent.temperature", 6)]
    [InlineData("ensemble.energy.total", 19)]
    [InlineData("ensemble.boundaries.left.heat_flow.std", 21)]
    [InlineData("ensemble.boundaries.left.nusselt.q05", 32)]
    [InlineData("ensemble.probes.inside.velocity.1.q95", 64)]
    [InlineData("oscillation.left.temperature.amplitude", 72)]
    [InlineData("oscillation.left.nusselt.period", 76)]
    [InlineData("performance.linear_iterations", 120)]
    public void EachFigureIsUnderItsKey(string key, double value) =>
        Assert.Equal(value, (double)SampleResults.At(Json(SampleResults.Full), key)!);

    [Fact]
    public void NoFigureIsLeftOut()
    {
        static IEnumerable<double> Numbers(JsonNode? node) => node switch
        {
            JsonObject members => members.SelectMany(member => Numbers(member.Value)),
            JsonArray items => items.SelectMany(Numbers),
            _ => node is null ? [double.NaN] : node.GetValueKind() == JsonValueKind.Number ? [(double)node] : [],
        };
        JsonObject json = JsonNode.Parse(Json(SampleResults.Full))!.AsObject();
        Assert.True(json.Remove("format") && json.Remove("performance"));
        Assert.Equal(SampleResults.Full.Figures.All.Select(figure => figure.Value).Order(), Numbers(json).Order());
    }

    [Fact]
    public void NoCostIsLeftOut()
    {
        var written = SampleResults.At(Json(SampleResults.Full), "performance")!.AsObject()
            .Select(pair => pair.Key.Replace("_", ""));
        Assert.Empty(typeof(Performance).GetProperties().Select(member => member.Name)
            .Except(written, StringComparer.OrdinalIgnoreCase));
    }

    [Fact]
    public void WhatIsAbsentIsLeftOut()
    {
        JsonObject summary = JsonNode.Parse(Json(SampleResults.Plain))!.AsObject();
        Assert.Equal("converged", (string?)summary["status"]);
        Assert.DoesNotContain(summary, pair => pair.Key is "errors" or "ensemble" or "oscillation" or "failure");
    }

    [Fact]
    public void NumbersThatJsonLacksHaveStandIns()
    {
        string json = Json(SampleResults.Plain.With([Quantities.Prandtl], double.PositiveInfinity));
        Assert.Equal("inf", (string?)SampleResults.At(json, "prandtl"));
        Assert.Contains("\"pressure\": null", json);
    }

    [Fact]
    public void ATitleSurvivesExactly()
    {
        const string Title = "\"Fenêtre\"\\ \e[2J\n<b>";
        string json = Json(SampleResults.Plain with { Title = Title });
        Assert.Equal(Title, (string?)SampleResults.At(json, "title"));
        Assert.DoesNotContain('\e', json);
    }

    [Fact]
    public void TheReportOfACheckListsGroupsByName()
    {
        string json = SampleResults.Written(stream => CaseReportJson.Write(stream, SampleResults.Report));
        Assert.Equal(5_000_000_000, (long)SampleResults.At(json, "memory_bytes")!);
        Assert.Equal(1.5, (double)SampleResults.At(json, "boundaries.left.measure")!);
        Assert.Equal("fluid", (string?)SampleResults.At(json, "regions.air.role"));
        Assert.Equal("Grade the mesh.", (string?)SampleResults.At(json, "advice.0"));
    }
}
