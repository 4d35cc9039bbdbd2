namespace Plume.Discrete;

/// <summary>Bounds the work of each step, and notes what that leaves undone.</summary>
/// <param name="Iterations">For each linear solve.</param>
internal sealed record WorkBudget(int Iterations)
{
    /// <summary>The start and the first steps, which make the first factorisations, are solved in full.</summary>
    public bool IsInForce { get; set; }

    /// <summary>
    /// The largest estimated relative error that a solve has been left with, since this was last cleared.
    /// </summary>
    public double Residual { get; set; }
}
