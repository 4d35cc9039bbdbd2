namespace Plume.Problems;

/// <summary>The problem cannot be solved as it is stated.</summary>
/// <param name="key">
/// The dotted case key at fault, such as <c>boundary.left.temperature</c>; a reader turns it into a file and line.
/// </param>
/// <param name="cause">What is wrong, without a closing full stop.</param>
/// <param name="remedy">What to do about it, as a sentence.</param>
internal sealed class InputException(string key, string cause, string remedy) : Exception($"{key}: {cause}. {remedy}")
{
    public string Key { get; } = key;

    public string Cause { get; } = cause;

    public string Remedy { get; } = remedy;
}
