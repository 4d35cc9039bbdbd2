using System.CommandLine;

namespace Plume.Cli;

/// <summary>A command lists its options in its constructor, and is listed in <see cref="Application"/>.</summary>
internal abstract class PlumeCommand : Command
{
    protected PlumeCommand(string name, string description, Shell shell) : base(name, description)
    {
        Shell = shell;
        SetAction(parsed =>
        {
            Parsed = parsed;
            return (int)Execute();
        });
    }

    protected Shell Shell { get; }

    protected ParseResult Parsed { get; private set; } = null!;

    protected Option<bool> Json { get; } = Flag("--json", "Print the results as JSON, and nothing else, on stdout");

    protected Option<bool> Quiet { get; } =
        Flag("--quiet", "Print no progress and no tables; warnings and errors remain");

    protected Option<int> Threads { get; } =
        Count("--threads", "The number of threads", Environment.ProcessorCount, 1, Computation.MaxThreads);

    protected bool IsJson => Parsed.GetValue(Json);

    protected bool IsQuiet => Parsed.GetValue(Quiet);

    protected static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    protected static Option<int> Count(string name, string description, int usual, int min, int max) => new(name)
    {
        Description = description,
        HelpName = "N",
        DefaultValueFactory = _ => usual,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (!int.TryParse(text, CultureInfo.InvariantCulture, out int count) || count < min || count > max)
                result.AddError($"{name} takes a whole number from {min} to {max}, not '{text}'");
            return count;
        },
    };

    protected void AddOptions(params Option[] options) => Array.ForEach(options, Add);

    /// <summary>Bad input may be thrown; the application reports it.</summary>
    protected abstract ExitCode Execute();
}
