using System.CommandLine;

namespace Plume.Cli;

/// <summary>A command that solves a case several times.</summary>
internal abstract class StudyCommand(string name, string description, Shell shell) : CaseCommand(name, description, shell)
{
    protected Option<string> Folder { get; } = CommonOptions.Folder();

    protected Option<int> Threads { get; } = CommonOptions.Threads();

    protected Option<bool> Json { get; } = CommonOptions.Json();

    protected Option<bool> Quiet { get; } = CommonOptions.Quiet();

    /// <summary>The command's own come first in the help.</summary>
    protected void AddOptions(params Option[] own) => Array.ForEach<Option>([.. own, Folder, Threads, Json, Quiet], Add);

    protected void TellUnwritten(string folderName, string reason) =>
        Shell.Tell("error", $"cannot write the results to {folderName}: {reason.TrimEnd('.')}. They are on stdout.");
}
