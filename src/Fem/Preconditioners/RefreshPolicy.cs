namespace Plume.Fem;

/// <summary>
/// Decides when an ageing preconditioner is replaced: once a round of solves costs more than the average round since
/// the last refresh, with that refresh counted in. For costs that grow with age, this makes the average least.
/// </summary>
/// <param name="solvesPerRound">The blocks of members that share each matrix.</param>
internal sealed class RefreshPolicy(int solvesPerRound)
{
    private double spent, thisRound;
    private int solves, rounds;

    public bool IsDue { get; set; } = true;

    /// <summary>While this is on, all solves make one round, which the caller ends.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Whether the matrix is still the one that was refreshed.</summary>
    public bool IsFresh => solves < solvesPerRound;

    public void Refreshed(double cost)
    {
        IsDue = false;
        spent = cost;
        thisRound = 0;
        solves = 0;
        rounds = 0;
    }

    public void Solved(int iterations)
    {
        thisRound += (double)iterations / solvesPerRound;
        if (++solves % solvesPerRound == 0 && !IsHeld)
            EndRound();
    }

    public void EndRound()
    {
        spent += thisRound;
        IsDue |= thisRound > spent / ++rounds;
        thisRound = 0;
    }
}
