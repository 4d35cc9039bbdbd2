namespace Plume.Formats;

/// <param name="TextColumns">How many of the first columns hold words. The others are aligned as numbers.</param>
internal sealed record TextTable(
    IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows, int TextColumns = 1)
{
    public string Caption { get; init; } = "";
}
