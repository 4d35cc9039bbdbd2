namespace Plume.Simulation.Results;

/// <summary>Numbers under column headings. NaN stands for undefined.</summary>
/// <param name="Subject">The user's name of the line or wall; empty for a table about the whole run.</param>
internal sealed record Table(TableKind Kind, string Subject, IReadOnlyList<string> Columns, IReadOnlyList<double[]> Rows);

internal enum TableKind { Line, Wall, Members, Predictability }
