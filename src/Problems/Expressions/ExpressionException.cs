namespace Plume.Problems;

/// <summary>A text is not a valid expression.</summary>
/// <param name="column">The position in the text, from 1.</param>
/// <param name="cause">What is wrong, without a closing full stop.</param>
/// <param name="remedy">What to do about it, as a sentence.</param>
internal sealed class ExpressionException(int column, string cause, string remedy)
    : Exception($"column {column}: {cause}. {remedy}")
{
    public int Column { get; } = column;

    public string Cause { get; } = cause;

    public string Remedy { get; } = remedy;
}
