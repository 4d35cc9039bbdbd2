using System.CommandLine;

namespace Plume.Cli;

/// <summary>A command adds its options in its constructor, and is listed in <see cref="Application"/>.</summary>
internal abstract class PlumeCommand : Command
{
    protected PlumeCommand(string name, string description, Shell shell) : base(name, description)
    {
        Shell = shell;
        SetAction(parsed => (int)Execute(parsed));
    }

    protected Shell Shell { get; }

    /// <summary>Bad input may be thrown; the application reports it.</summary>
    protected abstract ExitCode Execute(ParseResult parsed);
}
