namespace Plume.Fem;

/// <summary>
/// An approximate inverse of a matrix as it was at the last refresh. Its result is zero in the rows with Dirichlet
/// values.
/// </summary>
internal interface IPreconditioner : ILinearOperator
{
    /// <summary>
    /// The cost of a refresh in iterations, from operation counts alone, so that runs repeat exactly.
    /// </summary>
    double RefreshCost { get; }

    /// <summary>The iterations after which a solve that starts with a refresh has stalled.</summary>
    int MaxIterations { get; }

    void Refresh();

    /// <summary>Changes to a more robust and more costly form, if there is one.</summary>
    bool Strengthen() => false;
}
