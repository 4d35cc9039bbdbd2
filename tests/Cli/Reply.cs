namespace Plume.Tests.Cli;

internal sealed record Reply(int Code, string Output, string Error)
{
    /// <summary>Shows the messages when the code is another.</summary>
    public Reply Expect(int code)
    {
        Assert.True(Code == code, $"Exit code {Code} instead of {code}: {Error}");
        return this;
    }

    public void ExpectRefusal(string words)
    {
        Assert.Contains(words, Assert.Single(Expect(2).Error.TrimEnd().Split('\n')));
        Assert.Empty(Output);
    }
}
