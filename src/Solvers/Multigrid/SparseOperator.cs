namespace Plume.Solvers;

internal sealed class SparseOperator(SparseMatrix matrix, Team team) : ILinearOperator
{
    public void Apply(Block x, Block y) => matrix.Multiply(x, y, team);
}
