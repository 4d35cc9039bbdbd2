using System.Text.Json;
using System.Text.RegularExpressions;
using static Plume.Tests.Cli.Released;

namespace Plume.Tests.Cli;

/// <summary>A program that was written against the release finds every name that it uses.</summary>
public sealed class NameTests : CommandTests
{
    public NameTests() => Copy(Data("cases"), Folder.Root);

    public static TheoryData<string> CommandLines => [.. Lines("commands.txt")];

    public static TheoryData<string> Settings => [.. Lines("case-keys.txt")];

    public static TheoryData<string> Inputs => [.. Lines("inputs.txt")];

    /// <summary>The analyzer holds the assemblies to these files, but lets a line be deleted or withdrawn.</summary>
    [Fact]
    public void ThePublicMembersRemain()
    {
        const string Withdrawn = "*REMOVED*";
        string[] lines =
        [
            .. Directory.GetFiles(Path.Combine(Repository, "src"), "PublicAPI.*.txt", SearchOption.AllDirectories)
                .SelectMany(File.ReadLines),
        ];

        AssertKept(Lines("dotnet.txt"), lines.Where(line => !lines.Contains(Withdrawn + line)));
    }

    /// <summary>HeaderTests holds the library to the header.</summary>
    [Fact]
    public void TheDeclarationsOfCRemain() => AssertKept(
        Declarations(Data("names", "c.txt")), Declarations(Path.Combine(Repository, "include", "plume.h")));

    [Theory]
    [MemberData(nameof(CommandLines))]
    public void ACommandLineStillWorks(string line) => Plume(line.Split(' ')).Expect(0);

    [Theory]
    [MemberData(nameof(Settings))]
    public void CaseKeysAndTheirWordsAreStillAccepted(string line)
    {
        string[] words = line.Split(' ');
        if (!File.Exists(Folder[$"{words[0]}.toml"]))
            Plume("new", words[0]).Expect(0);

        Plume(["check", $"{words[0]}.toml", .. words[1..].SelectMany(setting => new[] { "--set", setting })]).Expect(0);
    }

    [Theory]
    [InlineData("transient", 0, "run transient.toml")]
    [InlineData("bred", 0, "run bred.toml")]
    [InlineData("compact", 0, "run compact.toml")]
    [InlineData("steady", 0, "run steady.toml")]
    [InlineData("cube", 0, "run cube.toml")]
    [InlineData("exact", 0, "run exact.toml")]
    [InlineData("periodic", 0, "run periodic.toml")]
    [InlineData("failed", 2, "run failed.toml")]
    [InlineData("sweep", 1, "sweep sweep.toml --vary parameters.hot=-400,10,20")]
    [InlineData("sweep-in-time", 0, "sweep compact.toml --vary physics.rayleigh=1e3,2e3")]
    [InlineData("converge", 0, "converge converge.toml")]
    public void ResultsHaveAllTheirFilesKeysColumnsAndFields(string stored, int code, string line)
    {
        string[] words = line.Split(' ');
        string report = words[0] == "run" ? "summary.json" : $"{words[0]}.json";

        Reply reply = Plume([.. words, "--threads", "1", "--json"]).Expect(code);

        JsonElement released = Json(Stored(stored, report));
        JsonElement printed = JsonElement.Parse(reply.Output);
        AssertKept(Names(Stored(stored)), Names(Folder[Path.ChangeExtension(words[1], "out")]));
        AssertKept(Keys(released), Keys(printed));
        Assert.Equal(released.GetProperty("status").GetString(), printed.GetProperty("status").GetString());
    }

    [Theory]
    [InlineData("check-transient.json", "check transient.toml")]
    [InlineData("check-cube.json", "check cube.toml")]
    [InlineData("benchmarks.json", "verify --list")]
    [InlineData("verify.json", "verify thick-wall --threads 1")]
    public void PrintedJsonHasAllItsKeys(string stored, string line) => AssertKept(
        Keys(Json(Stored("printed", stored))),
        Keys(JsonElement.Parse(Plume([.. line.Split(' '), "--json"]).Expect(0).Output)));

    [Theory]
    [MemberData(nameof(Inputs))]
    public void ASimulatorHasAllItsInputs(string line)
    {
        string[] words = line.Split(' ');
        using Simulator simulator = new(SimulationCase.Load(Data("cases", $"{words[0]}.toml")));

        AssertKept(words[1..], simulator.InputNames);
    }

    [Theory]
    [InlineData("transient")]
    [InlineData("bred")]
    [InlineData("compact")]
    [InlineData("cube")]
    public void ASimulatorHasAllItsOutputs(string name)
    {
        using Simulator simulator = new(SimulationCase.Load(Data("cases", $"{name}.toml")));

        AssertKept(Columns(Stored(name, "history.csv")), simulator.OutputNames);
    }

    /// <summary>A struct's members come with their places, so that new ones can only follow the old.</summary>
    private static IEnumerable<string> Declarations(string header)
    {
        string code = Regex.Replace(File.ReadAllText(header), @"(?s)/\*.*?\*/|//[^\n]*|#[^\n]*", "");
        code = Regex.Replace(code, @"\s+", " ");
        IEnumerable<string> members = Regex.Matches(code, @"typedef struct \w+ \{(?: ([^;}]+);)+ \} (\w+);")
            .SelectMany(type => type.Groups[1].Captures.Select((member, i) => $"{type.Groups[2]}[{i}]: {member}"));
        return Regex.Matches(code, @"typedef [^;{]+;|\w[\w *]*\bplume_\w+\([^;]*\);|PLUME_\w+ = \d+")
            .Select(declaration => declaration.Value)
            .Concat(members);
    }
}
