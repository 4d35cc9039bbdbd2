namespace Plume.Report;

/// <summary>All that the report of a series of runs shows. Every string is plain text.</summary>
/// <param name="Paragraphs">The findings, which come first.</param>
/// <param name="CaseText">The case as it was run.</param>
internal sealed record StudyRecord(
    string Title,
    IReadOnlyList<string> Paragraphs,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<TextTable> Tables,
    IReadOnlyList<Chart> Charts,
    string CaseText)
{
    /// <summary>Fields that hold an unstable mode, with their units.</summary>
    public (FieldSnapshot Fields, Units Units)? Mode { get; init; }
}
