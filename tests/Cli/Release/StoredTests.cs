using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using static Plume.Tests.Cli.Released;

namespace Plume.Tests.Cli;

/// <summary>Folders that the release wrote open whole. When one does not, mend the product and not the data.</summary>
public sealed class StoredTests : CommandTests
{
    private const string Results = "results";

    /// <summary>Far above the solver's tolerance, and far below what another problem or a lost state changes.</summary>
    private const double Close = 1e-5;

    /// <summary>Error control may choose other steps, which agree only to the error of the scheme.</summary>
    private const double CloseWithOtherSteps = 5e-3;

    private static readonly Regex Figure = new(
        @"^(time|velocity_rms|temperature_mean|conductance|errors\.\w+\.\w+|oscillation\.left\.\w+\.\w+"
        + @"|boundaries\.\w+\.heat_flow|probes\.\w+\.temperature"
        + @"|ensemble\.(variance|lyapunov_exponent)\.temperature)$");

    public static TheoryData<string> Runs => ["transient", "bred", "compact", "steady", "cube", "exact", "periodic"];

    [Theory]
    [InlineData("transient", Close)]
    [InlineData("bred", CloseWithOtherSteps)]
    [InlineData("compact", Close)]
    [InlineData("exact", Close)]
    [InlineData("periodic", Close)]
    public void ARunGoesOnToALaterEnd(string name, double tolerance)
    {
        JsonElement released = Json(Stored("resumed", $"{name}.json"));
        string end = $"time.end={released.GetProperty("time")}";
        JsonElement steps = Json(Stored(name, "summary.json")).GetProperty("steps");

        Assert.Contains($"from step {steps}", Resume(name, "--set", end).Error);

        JsonElement resumed = Json(Result("summary.json"));
        AssertSameFigures(released, resumed, tolerance);
        AssertKept(Keys(released), Keys(resumed));
        AssertKept(Names(Stored(name)), Names(Folder[Results]));
        AssertRowsKept(name, "history.csv");
        Assert.Equal(
            Enumerable.Range(0, resumed.GetProperty("steps").GetInt32() + 1).Select(step => $"{step}"),
            Column(Result("history.csv"), "step"));

        Plume("run", Stored(name, "case.toml"), "--set", end, "--set", "method.form=plain", "--out", "unbroken",
            "--threads", "1")
            .Expect(0);
        AssertSameFigures(Json(Folder["unbroken/summary.json"]), resumed, tolerance);
    }

    [Fact]
    public void TheFramesOfAResumedRunStayListed()
    {
        string[] earlier = Frames(Stored("transient", "fields.pvd"));

        Resume("transient", "--set", "time.end=1");

        Assert.Equal([.. earlier, "0.75 fields-000006.vtu", "1 fields-000008.vtu"], Frames(Result("fields.pvd")));
        foreach (string frame in earlier.Select(entry => entry.Split(' ')[1]).SkipLast(1))
            Assert.Equal(File.ReadAllBytes(Stored("transient", frame)), File.ReadAllBytes(Result(frame)));
    }

    [Fact]
    public void AResumedEnsembleKeepsItsEarlierSpread()
    {
        Resume("bred", "--set", "time.end=0.02");

        double[] times = Numbers(Stored("bred", "predictability.csv"), "time");
        double[] spread = Numbers(Stored("bred", "predictability.csv"), "variance.temperature");
        Assert.Equal(times, Numbers(Result("predictability.csv"), "time").Take(times.Length));
        Assert.Equal(spread, Numbers(Result("predictability.csv"), "variance.temperature").Take(times.Length));
    }

    [Theory]
    [InlineData("steady")]
    [InlineData("cube")]
    public void ASteadySolveGoesOnFromItsAnswer(string name)
    {
        Resume(name);

        JsonElement released = Json(Stored(name, "summary.json"));
        JsonElement resumed = Json(Result("summary.json"));
        AssertSameFigures(released, resumed, Close);
        AssertKept(Names(Stored(name)), Names(Folder[Results]));
        Assert.InRange(Iterations(resumed), 0, Iterations(released) - 1);

        static int Iterations(JsonElement summary) =>
            summary.GetProperty("performance").GetProperty("newton_iterations").GetInt32();
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void AProgramLoadsTheRecordedCaseAndRestoresItsCheckpoint(string name)
    {
        using Simulator simulator = new(SimulationCase.Load(Stored(name, "case.toml")));
        using FileStream checkpoint = File.OpenRead(Stored(name, "checkpoint.plume"));

        simulator.Restore(checkpoint);

        JsonElement released = Json(Stored(name, "summary.json"));
        if (released.GetProperty("status").GetString() == "converged")
            simulator.Solve();
        Assert.Equal(released.GetProperty("steps").GetInt64(), simulator.Steps);
        AssertSameFigures(released, JsonElement.Parse(simulator.GetSummaryJson()), Close);
    }

    [Fact]
    public void ANewRunReplacesTheStoredOneAndNothingElse()
    {
        Copy(Stored("transient"), Folder[Results]);
        File.WriteAllText(Result("fields-000009.vtu"), "mine");

        Plume("run", Data("cases", "compact.toml"), "--out", Results, "--threads", "1").Expect(0);

        Assert.Equal(["fields-000009.vtu"], Folder.List(Results).Where(file => file.Contains("fields")));
        AssertNothingSetAside();
    }

    [Theory]
    [InlineData("sweep", "sweep.toml", "parameters.hot=10,20,30")]
    [InlineData("sweep-in-time", "compact.toml", "physics.rayleigh=1e3,2e3,3e3")]
    public void ASweepSolvesOnlyItsNewPoints(string name, string file, string values)
    {
        Copy(Stored(name), Folder[Results]);

        Plume("sweep", Data("cases", file), "--vary", values, "--resume", "--out", Results, "--threads", "1").Expect(0);

        JsonElement[] before = Solved(Stored(name, "sweep.json"));
        JsonElement[] after = Solved(Result("sweep.json"));
        Assert.Equal(3, after.Length);
        // A point that was solved again would have other seconds.
        AssertKept(before.SelectMany(Entries), after.SelectMany(Entries));
        AssertKept(Columns(Stored(name, "sweep.csv")), Columns(Result("sweep.csv")));
        Assert.Equal(3, Column(Result("sweep.csv"), "status").Length);
        AssertNothingSetAside();

        static JsonElement[] Solved(string path) =>
        [
            .. Json(path).GetProperty("points").EnumerateArray()
                .Where(point => point.GetProperty("status").GetString() is "converged" or "completed"),
        ];

        static IEnumerable<string> Entries(JsonElement point) => Values(point)
            .Where(entry => entry.Value.ValueKind == JsonValueKind.Number)
            .Select(entry => $"{point.GetProperty("id")}: {entry.Key} = {entry.Value.GetDouble()}");
    }

    [Fact]
    public void ANewStudyReplacesTheStoredOne()
    {
        Copy(Stored("converge"), Folder[Results]);

        Plume("converge", Data("cases", "converge.toml"), "--set", "title=Anew", "--out", Results, "--threads", "1")
            .Expect(0);

        Assert.Equal("Anew", Json(Result("converge.json")).GetProperty("title").GetString());
        Assert.Contains("Anew", File.ReadAllText(Result("converge.html")));
        AssertKept(Names(Stored("converge")), Names(Folder[Results]));
        AssertKept(Column(Stored("converge", "converge.csv"), "quantity"), Column(Result("converge.csv"), "quantity"));
        AssertNothingSetAside();
    }

    private static string[] Frames(string list) =>
    [
        .. XDocument.Load(list).Descendants("DataSet")
            .Select(frame => $"{(double)frame.Attribute("timestep")!} {frame.Attribute("file")!.Value}"),
    ];

    private static double[] Numbers(string csv, string heading) =>
        [.. Column(csv, heading).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

    private static void AssertSameFigures(JsonElement expected, JsonElement actual, double tolerance)
    {
        Dictionary<string, double> promised = Figures(expected);
        Dictionary<string, double> found = Figures(actual);
        AssertKept(promised.Keys, found.Keys);
        foreach ((string key, double value) in promised)
        {
            bool close = Math.Abs(found[key] - value) <= tolerance * Math.Abs(value) + 1e-9;
            Assert.True(close, $"{key} is {found[key]} instead of {value}.");
        }

        static Dictionary<string, double> Figures(JsonElement summary) => Values(summary)
            .Where(entry => entry.Value.ValueKind == JsonValueKind.Number && Figure.IsMatch(entry.Key))
            .ToDictionary(entry => entry.Key, entry => entry.Value.GetDouble());
    }

    private string Result(string file) => Path.Combine(Folder[Results], file);

    private Reply Resume(string name, params string[] options)
    {
        Copy(Stored(name), Folder[Results]);
        string file = Data("cases", $"{name}.toml");
        Reply reply = Plume(["run", file, "--out", Results, "--resume", "--threads", "1", .. options]).Expect(0);
        AssertNothingSetAside();
        return reply;
    }

    private void AssertRowsKept(string name, string csv)
    {
        foreach (string heading in Columns(Stored(name, csv)))
        {
            double[] earlier = Numbers(Stored(name, csv), heading);
            Assert.Equal(earlier, Numbers(Result(csv), heading).Take(earlier.Length));
        }
    }

    /// <summary>A stored file that is taken for the user's own makes the new one take another name.</summary>
    private void AssertNothingSetAside() =>
        Assert.DoesNotContain(Folder.List(Results), file => Regex.IsMatch(file, @"-2\.|\.partial$|^previous$"));
}
