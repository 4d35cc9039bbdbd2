using Plume.Formats;
using Plume.Kernels;

namespace Plume.Tests.Cli;

public sealed class ArgumentTests : CommandTests
{
    [Theory]
    [InlineData("rnu a.toml", "Did you mean 'run'?")]
    [InlineData("run --quite a.toml", "Did you mean '--quiet'?")]
    [InlineData("run a.toml --thread 2", "Did you mean '--threads'?")]
    [InlineData("--quiet run a.toml", "after the command")]
    [InlineData("--verison", "Did you mean '--version'?")]
    [InlineData("run", "plume run --help")]
    [InlineData("run a.toml b.toml", "b.toml")]
    [InlineData("run a.toml --out", "--out")]
    [InlineData("run a.toml --set", "--set")]
    [InlineData("run a.toml --threads", "--threads")]
    [InlineData("run a.toml --threads 0", "from 1 to 1024, not '0'")]
    [InlineData("run a.toml --threads many", "not 'many'")]
    [InlineData("run missing.toml", "missing.toml")]
    [InlineData("check @missing.toml", "@missing.toml")]
    [InlineData("check ", "empty")]
    [InlineData("new cavty", "Did you mean 'cavity'?")]
    public void ABadCommandLineGetsOneMessage(string line, string words)
    {
        Plume(line.Split(' ')).ExpectRefusal(words);
        Assert.Empty(Folder.List());
    }

    [Fact]
    public void TheVersionNamesTheVectorPath() =>
        Assert.Equal($"plume {Product.Version} ({Simd.Name})", Plume("--version").Expect(0).Output.TrimEnd());

    [Fact]
    public void HelpListsCommandsAndOptions()
    {
        Assert.Contains("check <CASE>", Plume().Expect(0).Output);
        Assert.Contains("--set <KEY=VALUE>", Plume("run", "--help").Expect(0).Output);
    }
}
