using System.CommandLine;
using System.Globalization;
using Plume.Formats;
using Plume.Simulation;

namespace Plume.Cli;

/// <summary>Options that mean the same in every command.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print the results as JSON, and nothing else, on stdout" };

    public static Option<bool> Quiet() => new("--quiet") { Description = "Print no progress and no tables; warnings and errors remain" };

    public static Option<string> Folder() => new("--out")
    {
        Description = "The folder for the results [default: CASE.out]",
        HelpName = "DIR",
    };

    /// <summary>The value of <see cref="Folder"/>, or its default.</summary>
    public static string FolderName(string? given, string casePath) =>
        given is null ? Path.GetFileNameWithoutExtension(casePath) + ".out"
        : string.IsNullOrWhiteSpace(given)
            ? throw new BadInputException("--out", "the folder's name is empty", "Name a folder, or leave the option out.")
            : given;

    public static Option<int> Threads() => new("--threads")
    {
        Description = "The number of threads",
        HelpName = "N",
        DefaultValueFactory = _ => Environment.ProcessorCount,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (!int.TryParse(text, CultureInfo.InvariantCulture, out int threads) || threads is < 1 or > Computation.MostThreads)
                result.AddError($"--threads takes a whole number from 1 to {Computation.MostThreads}, not '{text}'");
            return threads;
        },
    };
}
