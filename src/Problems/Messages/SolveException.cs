namespace Plume.Problems;

/// <summary>The computation cannot go on. The message says why, and what to try.</summary>
internal sealed class SolveException(string message) : Exception(message)
{
    /// <summary>True of a run, but not of a study, which leaves such results out.</summary>
    public const string PartialResults = "The results are those of the last state reached. ";
}
