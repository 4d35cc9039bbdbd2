namespace Plume;

/// <summary>The base of Plume's own exceptions. The message says what is wrong and what to do.</summary>
public abstract class PlumeException : Exception
{
    private protected PlumeException(string message, Exception? cause) : base(message, cause)
    {
    }

    internal static PlumeException Of(BadInputException error) =>
        error is BadCheckpointException ? new CheckpointException(error) : new CaseException(error);
}

/// <summary>A case, its mesh, a name, a value or an output folder cannot be used.</summary>
public sealed class CaseException : PlumeException
{
    internal CaseException(BadInputException error) : base(error.Message, error)
    {
        Place = error.Place;
        Cause = error.Cause;
        Remedy = error.Remedy;
    }

    /// <summary>Where the fault is, such as <c>cavity.toml:4:1</c>.</summary>
    public string Place { get; }

    /// <summary>What is wrong.</summary>
    public string Cause { get; }

    /// <summary>What to do about it.</summary>
    public string Remedy { get; }

    /// <inheritdoc cref="BadInputException.Key"/>
    internal string? Key => ((BadInputException)InnerException!).Key;
}

/// <summary>
/// A solve or a step has failed. The last good state can be read, and the simulator can go on with other inputs.
/// </summary>
public sealed class SolverException : PlumeException
{
    internal SolverException(string message) : base(message, null)
    {
    }
}

/// <summary>A saved state is damaged, of another case, or of a later format.</summary>
public sealed class CheckpointException : PlumeException
{
    internal CheckpointException(BadInputException error) : base(error.Message, error)
    {
    }
}
