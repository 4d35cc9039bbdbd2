namespace Plume.Discrete;

/// <summary>
/// The processes that share an ensemble's members. All run the same code, and must make the same calls here in the same
/// order. This base class is a process on its own.
/// </summary>
internal class Ranks
{
    public static Ranks Alone { get; } = new();

    public virtual int Rank => 0;

    public virtual int Count => 1;

    /// <summary>Replaces each value by its sum over the ranks.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    /// <summary>Replaces each value, none of which is NaN, by the greatest.</summary>
    public virtual void Max(Span<double> values)
    {
    }

    public virtual void Broadcast(Span<double> values, int from)
    {
    }

    public double Max(double value)
    {
        value = Count > 1 && double.IsNaN(value) ? double.PositiveInfinity : value;
        Max(new Span<double>(ref value));
        return value;
    }

    public Interval Union(Interval own) => new(-Max(-own.Low), Max(own.High));

    /// <summary>A member that some rank has found at fault.</summary>
    public int? Any(int? member) => Max(member ?? -1) is >= 0 and double found ? (int)found : null;

    public string Broadcast(string text, int from)
    {
        double[] letters = new double[(int)Max(Rank == from ? text.Length : 0)];
        for (int i = 0; i < letters.Length && Rank == from; i++)
            letters[i] = text[i];
        Broadcast(letters, from);
        return new(Array.ConvertAll(letters, letter => (char)letter));
    }

    /// <summary>Whether an exception from a rank's own work is one to catch and hand to <see cref="Agree"/>.</summary>
    public bool MustAgreeOn(Exception error) =>
        Count > 1 && error is SolveException or InputException or OperationCanceledException;

    /// <summary>If any rank has a fault, all throw the first, so that they leave a computation together.</summary>
    public void Agree(Exception? fault)
    {
        int first = Count - (int)Max(fault is null ? 0 : Count - Rank);
        if (first == Count)
            return;
        string own = fault switch
        {
            InputException input => $"{input.Key}\0{input.Cause}\0{input.Remedy}",
            SolveException => fault.Message,
            _ => "",
        };
        throw Broadcast(own, first).Split('\0') switch
        {
            [""] => new OperationCanceledException(),
            [string message] => new SolveException(message),
            string[] parts => new InputException(string.Concat(parts[..^2]), parts[^2], parts[^1]),
        };
    }

    /// <summary>Does work whose faults may be this rank's alone.</summary>
    public void Together(Action work)
    {
        Exception? fault = null;
        try
        {
            work();
        }
        catch (Exception error) when (MustAgreeOn(error))
        {
            fault = error;
        }
        Agree(fault);
    }
}
