namespace Plume.Discrete;

/// <summary>The worst relative L² change of a field.</summary>
/// <param name="IsNoise">Whether round-off and the solver's tolerance can account for all of it.</param>
internal readonly record struct StateChange(double Relative, bool IsNoise);

/// <summary>Holds a state and takes it through time. Nothing but <see cref="Begin"/> allocates.</summary>
internal interface ITimeStepper
{
    double Time { get; }

    long Steps { get; }

    /// <summary>The size of the last step.</summary>
    double Step { get; }

    /// <summary>Makes the initial state.</summary>
    void Begin();

    /// <summary>The step that it would take next.</summary>
    double Propose();

    /// <summary>Takes a step that ends at the time, or rejects it, keeps its count and lowers its proposal.</summary>
    /// <exception cref="SolveException">The step has failed for good, and the state is that before it.</exception>
    void TryStep(double step, double time);

    /// <summary>Measures the change since the last call.</summary>
    StateChange Change();

    /// <summary>Follows a change of the parameters.</summary>
    void Reload(bool hasBegun)
    {
    }

    void Serialize(StateArchive archive);

    /// <summary>The state from which the next <see cref="Change"/> counts.</summary>
    void SerializeNoted(StateArchive archive);

    /// <summary>Gives the warnings that wait for the end of the run, however it ends.</summary>
    void Conclude();

    static SolveException Failure(ITimeStepper at, string what, double step, Unit time, string remedy) => new(
        $"{what} in step {at.Steps + 1}, from t = {time.Format(at.Time, 6)} with a step of {time.Format(step)}. "
        + $"The results are those of step {at.Steps}. {remedy}");
}
