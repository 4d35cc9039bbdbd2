using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Plume.Tests.Cli;

namespace Plume.Tests.Formats;

/// <summary>
/// Whole runs of pure conduction on the two squares of plate.geo, in a folder with a space and an accent.
/// </summary>
public sealed class RealFileTests : CommandTests
{
    private const string Plate = """
        parameters.Hot = 1
        physics = { rayleigh = 0, prandtl = 1 }
        mesh.file = "Maillages é/plate.msh"
        boundary."hot wall".temperature = "Hot"
        solid.glass.conductivity = 4
        probes.far = [2, 0.5]

        """;

    private const string Ends = """
        physics = { rayleigh = 0, prandtl = 1 }
        mesh.file = "Maillages é/plate.msh"
        boundary.ends.temperature = "1 - x/2"
        probes.middle = [1, 0.5]

        """;

    private static readonly string MeshText = Encoding.UTF8.GetString(Samples.Mesh("plate-41"));

    public RealFileTests() => Folder.Write("Maillages é/plate.msh", MeshText);

    [Theory]
    [InlineData("", 0.5, 0.5)]
    [InlineData("boundary.joint = {}", 0.5, 0.5)]
    [InlineData("boundary.joint.temperature = 2", 2, 3.0)]
    [InlineData("boundary.joint.heat_flux = 3", 2, 3.0)]
    [InlineData("boundary.joint = { heat_transfer_coefficient = 2, ambient_temperature = 3.5 }", 2, 3.0)]
    [InlineData("solid.glass.conductivity = 4", 0.2, -0.8)]
    [InlineData("solid.glass.conductivity = 4\nboundary.joint.heat_flux = 9", 2, 9.0)]
    public void AnInteriorLineWorksWithAndWithoutACondition(string condition, double temperature, double heatFlow)
    {
        JsonNode summary = Run(Ends + condition);
        Assert.Equal(temperature, (double)summary["probes"]!["middle"]!["temperature"]!, 1e-7);
        Assert.Equal(heatFlow, (double)summary["boundaries"]!["joint"]!["heat_flow"]!, 1e-7);
    }

    [Theory]
    [InlineData("hot wall", "HOT Wall")]
    [InlineData("\"hot wall\"", "1")]
    [InlineData("hot wall", "hot\u00A0wall")]
    [InlineData("solid.glass", "Solid.GLASS")]
    [InlineData("conductivity = 4", "Conductivity = '4'")]
    [InlineData("probes.far", "method.element = 'MINI'\nprobes.far")]
    [InlineData("Maillages é/plate.msh", "maillages É\\\\PLATE.MSH")]
    public void NamesMayBeTypedAnotherWay(string old, string replacement)
    {
        JsonNode summary =
            Run((Plate + "solid.glass.heat_source = 8").Replace(old, replacement), "--set", "parameters.hot=3");
        Assert.Equal(3 + 8 + 1, (double)summary["probes"]!["far"]!["temperature"]!, 0.05);
    }

    [Theory]
    [InlineData("parameters.HOT = 2", "parameters.hot=3", "could be 'Hot' or 'HOT'")]
    [InlineData("ensemble.vary.Hot = [0,5, 1,5]", "title=a", "decimal commas")]
    [InlineData("", "ensemble.vary.Hot=[1, 1,5]", "decimal commas")]
    [InlineData("probes.b = [0,05, 0,5]", "title=a", "decimal comma")]
    [InlineData("probes.b = [0,5; 0,5]", "title=a", "decimal comma")]
    [InlineData("title = \"C:\\", "title=a", "single quotes")]
    [InlineData("", "title=\"C:\\", "not valid TOML")]
    [InlineData("line.a = { from = [0,0], to = [x] }", "title=a", "not valid TOML")]
    public void WhatIsAmbiguousIsNotGuessed(string line, string setting, string words)
    {
        Folder.Write("case.toml", Plate + line);
        Plume("check", "case.toml", "--set", setting).ExpectRefusal(words);
    }

    [Fact]
    public void AVariedParameterMayBeInAnyLetterCase()
    {
        const string Draws = "ensemble.members = 2\nensemble.vary.Hot.uniform = [1, 2]";
        Assert.Equal(
            Run(Plate + Draws)["probes"]!.ToJsonString(),
            Run(Plate + Draws.Replace("Hot", "HOT"))["probes"]!.ToJsonString());
    }

    [Fact]
    public void GroupsThatDifferOnlyInLetterCaseAreNotGuessed()
    {
        Folder.Write("Maillages é/plate.msh", MeshText.Replace("hot wall", "Hot Wall").Replace("ends", "HOT WALL"));
        Folder.Write("case.toml", Plate);
        Plume("check", "case.toml").ExpectRefusal("Did you mean 'Hot Wall'? The others are: HOT WALL");
    }

    [Theory]
    [InlineData("[1,2]", 2)]
    [InlineData("[1,2,3, 4]", 4)]
    [InlineData("[1, 2,\n  3,\n]", 3)]
    [InlineData("[0.5,1, 2]", 3)]
    public void PlainListsOfValuesStayLists(string list, int members) =>
        Assert.Equal(members, (int)Run(Plate + "ensemble.vary.Hot = " + list)["ensemble"]!["members"]!);

    [Theory]
    [InlineData("=1+1,\"x\";", "")]
    [InlineData("../../up", "")]
    [InlineData("/C:\\..\\NUL", "")]
    [InlineData("]]><script>&[red]\e[2J\u202E\u009B", "")]
    [InlineData("@<script>\e[2J", "time = { step = 0.1, end = 0.2 }\noutput.every = 1\nensemble.vary.Hot = [1, 2]")]
    public void ANameStaysText(string name, string more)
    {
        string quoted = JsonValue.Create(name).ToJsonString();
        Folder.Write("Maillages é/plate.msh", MeshText.Replace("hot wall", name).Replace("glass", name));
        Folder.Write("case.toml", Plate.Replace("\"hot wall\"", quoted).Replace("glass", quoted).Replace("far", quoted)
            + $"title = {quoted}\nline.{quoted} = {{ from = [0, 0], to = [2, 1] }}\n{more}");
        Reply[] replies =
        [
            Plume("check", "case.toml").Expect(0),
            Plume("run", "case.toml").Expect(0),
            Plume("check", "case.toml", "--set", "boundary.other.temperature=1").Expect(2),
        ];

        Assert.All(
            replies, reply =>
                Assert.DoesNotContain(reply.Output + reply.Error, letter => letter is '\e' or '\u202E' or '\u009B'));
        Assert.Equal(["Maillages é", "case.out", "case.toml"], Folder.List());
        Assert.Equal(name, (string?)JsonNode.Parse(Folder.Read("case.out/summary.json"))!["title"]);
        Assert.Contains(Folder.List("case.out"), file => file.StartsWith("line-", StringComparison.Ordinal));
        foreach (string file in Folder.List("case.out"))
        {
            Assert.Matches(@"^[a-z][\w-]*\.[a-z]+$", file);
            string text = Folder.Read("case.out/" + file);
            if (Path.GetExtension(file) is ".vtu" or ".pvd")
                Assert.Empty(XDocument.Parse(text).Descendants("script"));
            if (Path.GetExtension(file) is ".csv")
                Assert.DoesNotMatch("^(?:(?:\"(?:[^\"]|\"\")*\"|[^\",\n]*),)*\"?[=+@-]", text);
            if (Path.GetExtension(file) is ".html")
                Assert.DoesNotMatch("[>@]<script>[&\e]", text);
        }
    }

    private JsonNode Run(string text, params string[] options)
    {
        Folder.Write("case.toml", text);
        return JsonNode.Parse(Plume(["run", "case.toml", "--json", "--threads", "1", .. options]).Expect(0).Output)!;
    }
}
