namespace Plume.Simulation;

/// <summary>Hears from a running <see cref="Computation"/>, on the thread that called it.</summary>
internal interface IRunObserver
{
    /// <summary>
    /// A transient run has its initial state (step 0) or has taken a step; a steady run has its final state.
    /// </summary>
    void Reached(Computation computation);

    /// <summary>A steady solve has made a Newton iteration, whose update had the given relative size.</summary>
    void Iterated(int iteration, double rayleigh, double update);

    /// <summary>Something that the user should read; the summary keeps it too.</summary>
    void Warn(string message);
}
