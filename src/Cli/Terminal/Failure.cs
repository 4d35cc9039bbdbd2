namespace Plume.Cli;

/// <summary>Turns whatever ends a command into one message and an exit code.</summary>
internal static class Failure
{
    public static ExitCode Report(Exception error, Shell shell)
    {
        (ExitCode code, string message) = Explain(error is AggregateException ? error.GetBaseException() : error);
        shell.Tell("error", message);
        if (Environment.GetEnvironmentVariable("PLUME_TRACE") == "1")
            shell.Error.WriteLine(error);
        return code;
    }

    private static (ExitCode Code, string Message) Explain(Exception error) => error switch
    {
        BadInputException or InputException or CaseException or CheckpointException =>
            (ExitCode.BadInput, error.Message),
        SolverException => (ExitCode.Failed, error.Message),
        OperationCanceledException => (ExitCode.Interrupted, "interrupted."),
        OutOfMemoryException => (ExitCode.Failed,
            "out of memory. Use a coarser mesh or fewer ensemble members; 'plume check' estimates what a case needs."),
        _ when OutputFolder.IsWriteFailure(error) => (ExitCode.Failed, error.Message),
        _ => (ExitCode.Failed,
            $"a fault in Plume itself ({error.GetType().Name}: {error.Message}). Set PLUME_TRACE=1 to see where."),
    };
}
