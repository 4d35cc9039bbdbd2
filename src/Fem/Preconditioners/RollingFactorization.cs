namespace Plume.Fem;

/// <summary>
/// Two factorisations in turn: one is used while the other is made, a slice with each solve, so that no step pauses.
/// </summary>
/// <param name="slices">The solves over which a factorisation is spread.</param>
internal sealed class RollingFactorization(Factorization used, Factorization made, int slices) : IPreconditioner
{
    private int slice;
    private bool isWarm;

    public double RefreshCost => used.RefreshCost;

    public int MaxIterations => used.MaxIterations;

    public void Apply(Block x, Block y) => used.Apply(x, y);

    public void Refresh()
    {
        used.Refresh();
        // Touching the spare's memory for the first time would be a pause of its own.
        if (!isWarm)
            made.Refresh();
        slice = 0;
        isWarm = true;
    }

    public bool Strengthen()
    {
        isWarm = false;
        return used.Strengthen() && made.Strengthen();
    }

    /// <returns>Whether the new factors have taken over.</returns>
    public bool Advance()
    {
        made.Refresh(slice, slices);
        slice = (slice + 1) % slices;
        if (slice == 0)
            (used, made) = (made, used);
        return slice == 0;
    }
}
