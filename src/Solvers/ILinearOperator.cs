namespace Plume.Solvers;

/// <summary>A matrix or a preconditioner, known only by its action.</summary>
internal interface ILinearOperator
{
    /// <summary>y = A x for every member. The two blocks do not overlap.</summary>
    void Apply(Block x, Block y);
}
