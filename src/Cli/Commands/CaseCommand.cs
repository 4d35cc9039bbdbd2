using System.CommandLine;
using Plume.Formats;

namespace Plume.Cli;

/// <summary>A command that works on a case file.</summary>
internal abstract class CaseCommand : PlumeCommand
{
    private readonly Argument<string> path = new("CASE") { Description = "The case file (TOML)" };

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Change a key of the case, as in --set physics.rayleigh=1e5; may be repeated",
        HelpName = "KEY=VALUE",
    };

    protected CaseCommand(string name, string description, Shell shell) : base(name, description, shell)
    {
        Add(path);
        Add(settings);
    }

    protected sealed override ExitCode Execute(ParseResult parsed)
    {
        if (parsed.GetRequiredValue(path).Length == 0)
            throw new BadInputException($"plume {Name}", "the case file's name is empty", "Name a TOML file.");
        string casePath = Shell.Locate(parsed.GetRequiredValue(path));
        CaseFile caseFile = CaseFile.Load(casePath, parsed.GetValue(settings) ?? []);
        foreach (string notice in caseFile.Notices)
            Shell.Tell("note", notice);
        return Execute(parsed, casePath, caseFile);
    }

    protected abstract ExitCode Execute(ParseResult parsed, string casePath, CaseFile caseFile);
}
