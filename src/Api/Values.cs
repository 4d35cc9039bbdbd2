namespace Plume;

/// <summary>A field that can be read at the mesh's points.</summary>
public enum Field
{
    /// <summary>The temperature.</summary>
    Temperature = 0,

    /// <summary>The pressure: zero inside solids.</summary>
    Pressure = 1,

    /// <summary>The velocity along x.</summary>
    VelocityX = 2,

    /// <summary>The velocity along y.</summary>
    VelocityY = 3,

    /// <summary>The velocity along z: zero in 2D.</summary>
    VelocityZ = 4,
}

/// <summary>How a solve has ended.</summary>
public enum SolveStatus
{
    /// <summary>At a steady state.</summary>
    Converged = 0,

    /// <summary>At <c>time.end</c>.</summary>
    Completed = 1,

    /// <summary>A steady case has no stable steady state, and the results are means over time.</summary>
    Averaged = 2,
}

/// <summary>A handle on a number that can change between steps. It belongs to the simulator that gave it out.</summary>
public readonly record struct Input
{
    internal Input(long owner, int place)
    {
        Owner = owner;
        Place = place;
    }

    internal long Owner { get; }

    internal int Place { get; }
}

/// <summary>A handle on a heat flow, a probe or a mean. It belongs to the simulator that gave it out.</summary>
public readonly record struct Output
{
    internal Output(long owner, int place)
    {
        Owner = owner;
        Place = place;
    }

    internal long Owner { get; }

    internal int Place { get; }
}

/// <summary>How far a solve has got: by steps, or in a steady case by Newton's method.</summary>
public readonly record struct RunProgress
{
    /// <summary>The steps taken.</summary>
    public long Steps { get; internal init; }

    /// <summary>The time reached.</summary>
    public double Time { get; internal init; }

    /// <summary>The Newton iterations made; 0 in the news of a step.</summary>
    public int NewtonIterations { get; internal init; }

    /// <summary>The Rayleigh number of the last Newton iteration.</summary>
    public double Rayleigh { get; internal init; }

    /// <summary>The relative size of its update.</summary>
    public double Update { get; internal init; }
}

/// <summary>What a step has achieved.</summary>
public readonly record struct StepResult
{
    /// <summary>Whether it met the case's <c>solver.tolerance</c>. Only a step with bounded work may not.</summary>
    public bool Converged { get; internal init; }

    /// <summary>An estimate of the relative error that its linear solves have left; 0 if it has converged.</summary>
    public double Residual { get; internal init; }

    /// <summary>The linear iterations that it took.</summary>
    public int Iterations { get; internal init; }
}
