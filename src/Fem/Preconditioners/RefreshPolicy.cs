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

    /// <summary>Whether the preconditioner no longer fits the matrix.</summary>
    public bool IsDue { get; set; } = true;

    /// <summary>Whether it still serves, but a new one would pay.</summary>
    public bool IsWorn { get; set; }

    /// <summary>While this is on, all solves make one round, which the caller ends.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Whether the matrix is still the one that was refreshed.</summary>
    public bool IsFresh => solves < solvesPerRound;

    /// <param name="isFresh">Whether it was made from the present matrix.</param>
    public void Refreshed(double cost, bool isFresh = true)
    {
        IsDue = IsWorn = false;
        spent = cost;
        thisRound = 0;
        solves = isFresh ? 0 : solvesPerRound;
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
        IsWorn |= thisRound > spent / ++rounds;
        thisRound = 0;
    }
}
