namespace Plume.Solvers;

/// <summary>
/// Multiplies each row by its entry: Jacobi's preconditioner when the entries are an inverted diagonal.
/// </summary>
internal sealed class Diagonal(BlockMath math, Block entries) : ILinearOperator
{
    public void Apply(Block x, Block y) => math.ScaleRows(y, x, entries);
}
