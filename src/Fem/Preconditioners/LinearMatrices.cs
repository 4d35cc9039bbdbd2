namespace Plume.Fem;

/// <summary>The linear element's mass and stiffness, for the matrices that only preconditioners use.</summary>
internal static class LinearMatrices
{
    public static void Set(CellMatrices cells, Domain domain, int slot, double mass, double stiffness)
    {
        for (int i = 0; i < cells.Size * cells.Size; i++)
            cells[slot, i / cells.Size, i % cells.Size] = 0;
        Add(cells, domain, slot, mass, stiffness);
    }

    /// <summary>Adds mass × (φ, φ) + stiffness × (∇φ, ∇φ) of one cell to each component's block.</summary>
    public static void Add(CellMatrices cells, Domain domain, int slot, double mass, double stiffness)
    {
        int corners = domain.Corners, d = stiffness == 0 ? 0 : domain.Dimension;
        double volume = domain.Volume(slot);
        Span<double> slopes = stackalloc double[corners * d];
        for (int i = 0; i < slopes.Length; i++)
            slopes[i] = domain.Slope(slot, i / d, i % d);
        for (int i = 0; i < corners; i++)
        {
            for (int j = 0; j < corners; j++)
            {
                double entry = mass * (i == j ? 2 : 1) / (corners * (corners + 1));
                for (int axis = 0; axis < d; axis++)
                    entry += stiffness * slopes[i * d + axis] * slopes[j * d + axis];
                for (int offset = 0; offset < cells.Size; offset += corners)
                    cells[slot, offset + i, offset + j] += volume * entry;
            }
        }
    }

    /// <summary>A new matrix in the pattern of a sum, from each slot's mass and stiffness coefficients.</summary>
    public static SparseMatrix Build(
        CellSum sum, Space space, int components, Func<int, (double Mass, double Stiffness)> coefficients)
    {
        using Arena arena = new();
        CellMatrices cells = new(arena, space.Slots, components * space.Domain.Corners, Precision.Double);
        for (int slot = 0; slot < space.Slots; slot++)
            Add(cells, space.Domain, slot, coefficients(slot).Mass, coefficients(slot).Stiffness);
        SparseMatrix matrix = sum.Matrix.WithSamePattern();
        sum.Fill(cells, matrix);
        return matrix;
    }
}
