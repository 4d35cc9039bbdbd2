namespace Plume.Solvers;

internal enum PivotRole : byte
{
    /// <summary>Left out of the system: its solution is zero.</summary>
    Absent,

    Ordinary,

    /// <summary>Has a zero diagonal, which the ordinary unknowns of its supernode fill when they go first.</summary>
    Constraint,

    /// <summary>A constraint that must wait for every ordinary unknown of its cells.</summary>
    LateConstraint,
}

/// <summary>Which unknowns each cell's matrix couples.</summary>
/// <param name="Unknowns"><paramref name="Size"/> for each cell, with −1 for a row that the cell lacks.</param>
/// <param name="Roles">One for each row of the system.</param>
/// <param name="FloatingSets">
/// Sets of unknowns that the system fixes only up to a constant. One of each is held at zero.
/// </param>
internal sealed record CellPattern(int Size, int[] Unknowns, PivotRole[] Roles, IReadOnlyList<int[]> FloatingSets)
{
    public ReadOnlySpan<int> Cell(int cell) => Unknowns.AsSpan(cell * Size, Size);
}
