namespace Plume.Fem;

/// <summary>
/// Two factorisations in turn: one is used while the other is made, a slice with each solve, so that no step pauses.
/// </summary>
internal sealed class RollingFactorization(Factorization used, Factorization made) : IPreconditioner
{
    /// <summary>
    /// A slice then costs about a quarter of an iteration, and factors serve from this many solves old to twice that.
    /// </summary>
    private const int Slices = 40;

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

    public void Advance()
    {
        made.Refresh(slice, Slices);
        slice = (slice + 1) % Slices;
        if (slice == 0)
            (used, made) = (made, used);
    }
}
