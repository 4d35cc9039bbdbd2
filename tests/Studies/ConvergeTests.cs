using System.Text.Json.Nodes;
using Plume.Cli;
using Plume.Tests.Cli;
using Plume.Tests.Formats;

namespace Plume.Tests.Studies;

/// <summary>Whole studies on small meshes.</summary>
public sealed class ConvergeTests : CommandTests
{
    private const string Cavity = """
        title = "Small <b>cavity"
        physics = { rayleigh = 1e3, prandtl = 0.71 }
        mesh.cells = [4, 4]
        boundary.left.temperature = 1
        boundary.right.temperature = 0
        probes."a, b" = [0.25, 0.5]
        """;

    private const string Flow = "boundaries.left.heat_flow";

    /// <summary>Not finite at a point that is a node from the third level on.</summary>
    private const string BadOnLevel3 = "boundary.left.temperature='1 + 1e-30/(y - 1/32)'";

    public ConvergeTests() => Folder.Write("box.toml", Cavity);

    private JsonNode Saved => JsonNode.Parse(Folder.Read("box.out/converge.json"))!;

    /// <summary>Hortmann et al. 1990, whose own uncertainty widens the bar.</summary>
    [Theory]
    [InlineData(2.24475, 4, "physics.rayleigh=1e4")]
    [InlineData(2.24475, 8, "physics.rayleigh=1e4", "method.element=mini")]
    [InlineData(2.24475, 4, "physics.rayleigh=1e4", "method.temperature_degree=1")]
    [InlineData(2.24475, 8, "physics.rayleigh=1e4", "method.element=compact4")]
    [InlineData(4.52164, 6, "physics.rayleigh=1e5")]
    [InlineData(8.82513, 12, "physics.rayleigh=1e6", "mesh.grading=0.7")]
    public void TheCavitysPublishedValueLiesInTheBar(double nusselt, int cells, params string[] settings) =>
        AssertCovers(
            Study("box.toml", [$"mesh.cells=[{cells}, {cells}]", .. settings]), "boundaries.left.nusselt", nusselt);

    /// <summary>Blankenbach et al. 1989, cases 1a and 1b.</summary>
    [Theory]
    [InlineData(1e4, 4, 4.884409, 42.864947)]
    [InlineData(1e5, 8, 10.534095, 193.21454)]
    public void BlankenbachsValuesLieInTheBars(double rayleigh, int cells, double nusselt, double velocity)
    {
        JsonNode study = Study(
            Example("mantle"), $"mesh.cells=[{cells}, {cells}]", $"physics.rayleigh={rayleigh}", "physics.viscosity=1");
        AssertCovers(study, "boundaries.top.nusselt", nusselt);
        AssertCovers(study, "velocity_rms", velocity);
    }

    [Fact]
    public void ALinearElementShowsItsOrderAndItsExtrapolationGainsADigit()
    {
        JsonNode nusselt = Study(
            "box.toml", "physics.rayleigh=1e4", "mesh.refine=1", "method.temperature_degree=1")["quantities"]![Flow]!;
        Assert.Equal("asymptotic", (string?)nusselt["verdict"]);
        Assert.Equal(2, (double)nusselt["order"]!, 0.15);
        Assert.Equal(2.24481, (double)nusselt["extrapolated"]!, 0.1 * Math.Abs((double)nusselt["value"]! - 2.24481));
    }

    [Fact]
    public void ALevelIsTheRunWithItsRefinement()
    {
        JsonNode study = Study("box.toml", "mesh.refine=1");
        JsonNode run = JsonNode.Parse(
            Plume("run", "box.toml", "--set", "mesh.refine=2", "--threads", "1", "--json").Expect(0).Output)!;

        Assert.Equal([128, 512, 2048], study["levels"]!.AsArray().Select(level => (int)level!["cells"]!));
        Assert.Equal(
            (double)run["boundaries"]!["left"]!["heat_flow"]!, (double)study["quantities"]![Flow]!["values"]![1]!);
    }

    [Fact]
    public void TheTableAndTheFilesAgree()
    {
        Reply reply = Plume("converge", "box.toml", "--levels", "4", "--threads", "1").Expect(0);
        string[] rows = Folder.Read("box.out/converge.csv").Split('\n');

        Assert.Matches(@"left heat flow +[a-z ]+( +1\.11\d+){4} ", reply.Output);
        Assert.Contains("Zero to the solver's tolerance: bottom heat flow", reply.Output);
        Assert.Equal((1, "completed"), ((int)Saved["format"]!, (string?)Saved["status"]));
        Assert.Equal("quantity,unit,level_1,level_2,level_3,level_4,order,extrapolated,error_bar,gci,verdict", rows[0]);
        Assert.Equal((double)Saved["quantities"]![Flow]!["error_bar"]!, (double)JsonNode.Parse(rows[1].Split(',')[8])!);
        Assert.StartsWith("\"probes.a, b.temperature\",,", rows[^2]);
        Assert.Equal(Plume("converge", "box.toml", "--json").Output, Folder.Read("box.out/converge.json"));
        Assert.Empty(Plume("converge", "box.toml", "--quiet").Output);
    }

    [Fact]
    public void TheReportHasCurvesAndKeepsTheTitleText()
    {
        Study("box.toml");
        string page = Folder.Read("box.out/converge.html");
        Assert.Matches("<figcaption>left heat flow: [a-z ]+<", page);
        Assert.DoesNotContain("<b>cavity", page);

        Study("box.toml", "output.report=false");
        Assert.Equal(["converge.csv", "converge.json"], Folder.List("box.out"));
    }

    [Theory]
    [InlineData("converged", "physics.rayleigh=0")]
    [InlineData("converged", "physics.rayleigh=0", "mesh.cells=[1, 1, 1]", "probes.'a, b'=[0.3, 0.3, 0.3]")]
    [InlineData("zero", "boundary.right.temperature=1")]
    [InlineData("zero", "boundary.left.temperature=0")]
    public void WhatEveryMeshGetsRightHasNoOrder(string verdict, params string[] settings)
    {
        JsonNode study = Study("box.toml", settings);

        Assert.Equal(verdict, (string?)study["quantities"]![Flow]!["verdict"]);
        Assert.Equal("zero", (string?)study["quantities"]!["velocity_rms"]!["verdict"]);
        Assert.All(study["quantities"]!.AsObject(), quantity => Assert.Null(quantity.Value!["order"]));
        Assert.True((bool)study["asymptotic"]!);
    }

    [Fact]
    public void AHeatFlowWithoutALimitIsSaidToDiverge()
    {
        Reply reply = Plume("converge", "box.toml", "--set", "boundary.top.temperature=0", "--quiet").Expect(0);

        Assert.Equal("diverging", (string?)Saved["quantities"]![Flow]!["verdict"]);
        Assert.False((bool)Saved["asymptotic"]!);
        Assert.Contains("warning: Not yet asymptotic: left heat flow", reply.Error);
    }

    [Fact]
    public void ATemperaturesIndexDoesNotDependOnItsUnit()
    {
        Folder.Write("air.toml", """
            fluid.name = "air"
            mesh = { size = [0.02, 0.02], cells = [4, 4] }
            boundary.left.temperature = 10
            boundary.right.temperature = -10
            probes.p = [0.005, 0.015]
            """);
        JsonNode celsius = Study("air.toml")["quantities"]!;
        JsonNode kelvin = Study(
            "air.toml", "fluid.temperature_unit=K", "boundary.left.temperature=283.15",
            "boundary.right.temperature=263.15")["quantities"]!;
        JsonNode probe = celsius["probes.p.temperature"]!;

        Assert.Equal(1, (double)probe["error_bar"]! / 20 / (double)probe["gci"]!, 1e-3);
        Assert.Equal(1, (double)kelvin["probes.p.temperature"]!["gci"]! / (double)probe["gci"]!, 1e-2);
        Assert.Equal(("°C", "W/m"), ((string?)probe["unit"], (string?)celsius[Flow]!["unit"]));
        Assert.Equal(
            1, 20 * (double)celsius["conductance"]!["error_bar"]! / (double)celsius[Flow]!["error_bar"]!, 1e-6);
    }

    [Theory]
    [InlineData("whose own error is not in the bars", 3, 3, "time={step=0.01, end=0.03}")]
    [InlineData(
        "mean fields", 3, 3, "time={step=0.01, end=0.03}", "parameters.a=1", "ensemble.vary.a=[1, 2]",
        "initial.temperature=a*x/2")]
    [InlineData("first order in the cell size", 3, 3, "time={step=0.01, end=0.03, scheme='cnsle'}")]
    [InlineData("a quarter of the fixed step", 3, 48, "time={step=0.01, end=0.03}", "method.element=compact4")]
    public void ATransientStudySaysWhatItsBarsHold(string note, int firstSteps, int lastSteps, params string[] settings)
    {
        JsonNode study = Study("box.toml", settings);
        Assert.Contains(note, study["notes"]!.ToString());
        Assert.Equal(
            (firstSteps, lastSteps), ((int)study["levels"]![0]!["steps"]!, (int)study["levels"]![2]!["steps"]!));
    }

    [Fact]
    public void ARunThatStopsShortOfSteadyHasThatInItsBar()
    {
        double steady = (double)Study("box.toml")["quantities"]![Flow]!["value"]!;
        JsonNode flow = Study("box.toml", "time={step=0.005, until_steady=1e-2}")["quantities"]![Flow]!;
        Assert.InRange(Math.Abs((double)flow["value"]! - steady), 1e-4, (double)flow["error_bar"]!);
    }

    [Fact]
    public void OnlyCurvedWallsAreSaidToKeepTheirPolygon()
    {
        // A disc of twelve triangles around node 13.
        IEnumerable<string> Each(Func<int, string> line) => Enumerable.Range(1, 12).Select(line);
        Folder.Write("disc.msh", string.Join('\n',
        [
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"hot wall\"\n$EndPhysicalNames\n$Nodes\n13",
            .. Each(i => FormattableString.Invariant($"{i} {double.CosPi(i / 6.0)} {double.SinPi(i / 6.0)} 0")),
            "13 0 0 0\n$EndNodes\n$Elements\n24",
            .. Each(i => $"{i} 1 2 1 1 {i} {i % 12 + 1}"),
            .. Each(i => $"{i + 12} 2 2 2 1 {i} {i % 12 + 1} 13"),
            "$EndElements\n",
        ]));
        Folder.Write("disc.toml", """
            physics = { rayleigh = 0, prandtl = 1, heat_source = 1 }
            mesh = { file = "disc.msh", refine = 1 }
            boundary."hot wall".temperature = 1
            """);
        JsonNode disc = Study("disc.toml");
        JsonNode plate = Study("disc.toml", $"mesh.file='{Path.Combine(Samples.Meshes, "plate-41.msh")}'");

        // The heat released is the polygon's area, which is 3 and not π.
        Assert.Equal(-3, (double)disc["quantities"]!["boundaries.hot wall.heat_flow"]!["extrapolated"]!, 1e-6);
        Assert.Contains("curved walls (hot wall)", disc["warnings"]!.ToString());
        Assert.Empty(plate["curved_walls"]!.AsArray());
        Assert.DoesNotContain("curved", plate["warnings"]!.ToString());
    }

    [Fact]
    public void AStudyAndARunShareAFolder()
    {
        Plume("run", "box.toml").Expect(0);
        Dictionary<string, string> run =
            Folder.List("box.out").ToDictionary(name => name, name => Folder.Read($"box.out/{name}"));
        Study("box.toml");
        string study = Study("box.toml", "physics.rayleigh=500").ToString();
        Assert.All(run, file => Assert.Equal(file.Value, Folder.Read($"box.out/{file.Key}")));

        string[] names = Folder.List("box.out");
        Plume("run", "box.toml").Expect(0);
        Assert.Equal(names, Folder.List("box.out"));
        Assert.Equal(study, Saved.ToString());
    }

    [Fact]
    public void AFailedLevelKeepsThoseBeforeIt()
    {
        // The step is stable at rest on every mesh, but the coarsest alone misses the wall temperature that drives a
        // flow too fast for it.
        Reply reply = Plume(
            "converge", "box.toml", "--set", "method.element=compact4", "--set", "time={step=0.005, end=0.1}",
            "--set", "boundary.bottom.temperature='if(abs(x - 0.125) < 0.01, 1e9*t, 0)'").Expect(1);

        Assert.Contains("error: level 2 of 3 (mesh.refine = 1) failed", reply.Error);
        Assert.Equal(("failed", 1), ((string?)Saved["status"], Saved["quantities"]![Flow]!["values"]!.AsArray().Count));
        Assert.Null(Saved["quantities"]![Flow]!["error_bar"]);
    }

    [Fact]
    public void AnInterruptionKeepsTheFinishedLevels()
    {
        using CancellationTokenSource interruption = new();
        using StringWriter output = new(), error = new Listener("level 3", interruption.Cancel);
        Shell shell = new(output, error) { Folder = Folder.Root, Cancellation = interruption.Token };

        Assert.Equal(ExitCode.Interrupted, Application.Run(["converge", "box.toml", "--threads", "1"], shell));
        Assert.Equal(("interrupted", 2), ((string?)Saved["status"], Saved["levels"]!.AsArray().Count));
        Assert.Contains("2 of 3 levels", output.ToString());
    }

    [Fact]
    public void AnInterruptionBeforeAnyLevelLeavesTheLastStudy()
    {
        string study = Study("box.toml").ToString();
        Plume(interruption => interruption.Cancel(), "converge", "box.toml").Expect(130);
        Assert.Equal(study, Saved.ToString());
    }

    [Theory]
    [InlineData("--levels takes a whole number from 3", "--levels", "2")]
    [InlineData("--levels takes a whole number from 3", "--levels", "many")]
    [InlineData("or fewer, or start from a coarser mesh", "--levels", "16")]
    [InlineData("on level 3 of 3", "--set", BadOnLevel3)]
    [InlineData("not a folder", "--out", "box.toml")]
    [InlineData("name is empty", "--out", "")]
    public void WhatCannotBeDoneIsRefusedBeforeASolve(string words, params string[] options)
    {
        Plume(["converge", "box.toml", .. options]).ExpectRefusal(words);
        Assert.Equal(["box.toml"], Folder.List());
    }

    [Fact]
    public void AUsersFileIsNotReplaced()
    {
        Folder.Write("box.out/converge.csv", "mine");
        Plume("converge", "box.toml").ExpectRefusal("would replace this file");
        Assert.Equal("mine", Folder.Read("box.out/converge.csv"));
    }

    private static string Example(string name) => Path.Combine(Samples.Root, "examples", name + ".toml");

    /// <summary>A bar so wide that it holds anything would be no use, so it has a limit too.</summary>
    private static void AssertCovers(JsonNode study, string key, double published)
    {
        double value = (double)study["quantities"]![key]!["value"]!;
        double bar = (double)study["quantities"]![key]!["error_bar"]!;
        Assert.Equal(published, value, bar + 1e-4 * published);
        Assert.InRange(bar, 0, 0.02 * published);
    }

    private JsonNode Study(string file, params string[] settings) => JsonNode.Parse(
        Plume(
        [
            "converge", file, "--json", "--threads", "1", .. settings.SelectMany(setting => new[] { "--set", setting }),
        ])
            .Expect(0).Output)!;

    private sealed class Listener(string words, Action heard) : StringWriter
    {
        public override void Write(string? value)
        {
            if (value?.Contains(words, StringComparison.Ordinal) is true)
                heard();
            base.Write(value);
        }
    }
}
