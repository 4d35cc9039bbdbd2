using System.Text;
using Plume.Formats;

namespace Plume.Tests.Formats;

public class CaseRefusalTests
{
    private const string Cavity = """
        [physics]
        rayleigh = 1e4
        prandtl = 0.71
        [mesh]
        cells = [4, 2]
        [boundary.left]
        temperature = 1
        """;

    [Theory]
    [InlineData("physics.raleigh=1", "Did you mean 'rayleigh'")]
    [InlineData("rayleigh=1", "belongs in [physics]")]
    [InlineData("boundry.left.temperature=1", "Did you mean 'boundary'")]
    [InlineData("boundary.temperature=1", "[boundary.NAME]")]
    [InlineData("physics.rayleigh.x=1", "not a table")]
    [InlineData("physics.rayleigh", "KEY=VALUE")]
    [InlineData("physics..rayleigh=1", "empty")]
    [InlineData("format=2", "newer")]
    [InlineData("method.element=compact", "Did you mean 'compact4'?")]
    [InlineData("method.wall_ghost=two-point", "three-point")]
    [InlineData("time.scheme=bdf2linear", "Did you mean 'bdf2-linear'")]
    [InlineData("time=1", "must be a table")]
    [InlineData("time.step=0", "positive")]
    [InlineData("time.end=nan", "positive")]
    [InlineData("time.step=0,1", "decimal comma")]
    [InlineData("physics.rayleigh=inf", "finite")]
    [InlineData("physics.prandtl=-inf", "finite")]
    [InlineData("physics.rayleigh=1/0", "not finite")]
    [InlineData("physics.rayleigh=1e4*x", "'x' cannot be used here")]
    [InlineData("physics.heat_source=T", "'T' cannot be used here")]
    [InlineData("initial.temperature=1 - z", "at character 5: 'z' cannot be used here")]
    [InlineData("physics.gravity=[0, 0]", "no direction")]
    [InlineData("parameters.sin=1", "reserved")]
    [InlineData("parameters.a-b=1", "expressions cannot use")]
    [InlineData("mesh.cells=[4, 4", "not valid TOML")]
    [InlineData("mesh.cells=[4]", "2 or 3")]
    [InlineData("mesh.cells=[4, 2.5]", "whole")]
    [InlineData("mesh.cells=[200000, 200000]", "memory")]
    [InlineData("mesh.refine=30", "memory")]
    [InlineData("mesh={ file = 'cube-41.msh', refine = 20 }", "memory")]
    [InlineData("mesh={ file = 'cube-14.msh' }", "Did you mean 'cube-41.msh'")]
    [InlineData("mesh={ file = '.' }", "folder")]
    [InlineData("mesh={}", "no mesh")]
    [InlineData("mesh.scale=2", "needs file")]
    [InlineData("mesh.grading=1", "below 1")]
    [InlineData("mesh.first_cell=0.3", "wider along x")]
    [InlineData("mesh.first_cell=0.1", "at least 3 cells along y")]
    [InlineData("mesh.first_cell=[1e-20, 0]", "too thin")]
    [InlineData("mesh={ cells = [4, 4], grading = 0.5, first_cell = 0.1 }", "together with grading")]
    [InlineData("mesh.periodic=['y']", "at least 3")]
    [InlineData("mesh.periodic=['z']", "cannot be 'z'")]
    [InlineData("boundary.left.heat_flux=1", "together with temperature (at case.toml:7:1)")]
    [InlineData("boundary.top.heat_flux=exact", "[exact]")]
    [InlineData("boundary.top.heat_transfer_coefficient=1", "needs ambient_temperature")]
    [InlineData("boundary.top.velocity=slip", "Did you mean 'free-slip'")]
    [InlineData("solid.a.box=[[1, 0], [0, 1]]", "empty")]
    [InlineData("probes.a=[0,5, 0,5]", "needs 2 entries, not 4")]
    [InlineData("line.a.from=[0, 0]", "line.a.to is missing")]
    [InlineData("ensemble.amplitude=1", "needs perturbation")]
    [InlineData("ensemble.members=1e9", "from 1 to 65536")]
    [InlineData("ensemble.vary.a={ from = 1 }", "not complete")]
    [InlineData("ensemble.vary.a={ uniform = [2, 1] }", "lower bound")]
    [InlineData("output.fields=1", "\"true\"")]
    public void BadSettingIsNamed(string setting, string words)
    {
        var error = Assert.Throws<BadInputException>(() => CaseFileTests.Parse(Cavity, setting));
        Assert.Equal("--set " + setting, error.Place);
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData("0.71", "0,71", "3:", "decimal comma")]
    [InlineData("= 1e4", "= \u22121e4", "2:", "typographic minus")]
    [InlineData("= 1e4", "= \u201C1e4\u201D", "2:", "typographic quotes")]
    [InlineData("0.71", ".71", "3:", "both sides")]
    [InlineData("0.71", "", "3:", "not valid TOML")]
    [InlineData("temperature = 1", "temperature = 1 - x", "7:", "in quotes")]
    [InlineData("cells = [4, 2]", "file = \"C:\\meshes\\a.msh\"", "5:", "single quotes")]
    [InlineData("prandtl", "RAYLEIGH", "3:1", "given twice (first at case.toml:2:1)")]
    [InlineData("[boundary.left]", "[Mesh]", "6:1", "given twice")]
    [InlineData("[boundary.left]", "[[boundary]]", "6:1", "double brackets")]
    [InlineData("prandtl = 0.71", "", "1:1", "physics.prandtl is missing")]
    [InlineData("[4, 2]", "[4,\n  true]", "6:3", "not true")]
    [InlineData("[mesh]", "[mesh]\nfile = 'a.msh'", "6:1", "together with file")]
    [InlineData("[physics]", "novelty = 1\nformat = 7\n[physics]", "2:1", "newer")]
    public void BadLineIsNamed(string old, string replacement, string place, string words)
    {
        var error = Assert.Throws<BadInputException>(() => CaseFileTests.Parse(Cavity.Replace(old, replacement)));
        Assert.StartsWith("case.toml:" + place, error.Place);
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData("a = ", "[", "")]
    [InlineData("a = ", "{a=", "")]
    [InlineData("", "a.", "a = 1")]
    [InlineData("", "a", " = 1")]
    public void ExtremeInputGetsAShortRefusal(string start, string piece, string end)
    {
        string text = start + string.Concat(Enumerable.Repeat(piece, 50_000)) + end;
        Assert.InRange(Assert.Throws<BadInputException>(() => CaseFileTests.Parse(text)).Message.Length, 20, 500);
    }

    [Fact]
    public void LegacyCodePageIsNamed()
    {
        var error = Assert.Throws<BadInputException>(
            () => InputText.Decode(Encoding.Latin1.GetBytes("\r\n# 20 °C"), "case.toml"));
        Assert.StartsWith(
            "case.toml:2:6: the byte 0xB0 is not UTF-8: the file is in a legacy code page", error.Message);
    }

    [Fact]
    public void MissingCaseIsNamed() =>
        Assert.Contains(
            "does not exist", Assert.Throws<BadInputException>(() => CaseFile.Load("no-such-case.toml", [])).Message);
}
