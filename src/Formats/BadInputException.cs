namespace Plume.Formats;

/// <summary>Something that the user gave cannot be used. The message is all that the user needs to see.</summary>
/// <param name="place">Such as <c>cavity.toml:4:1</c> or <c>--set mesh.cells=3</c>.</param>
/// <param name="cause">What is wrong, without a closing full stop.</param>
/// <param name="remedy">What to do about it, as a sentence.</param>
internal class BadInputException(string place, string cause, string remedy)
    : Exception(Printable($"{place}: {cause}. {remedy}"))
{
    public string Place { get; } = place;

    public string Cause { get; } = cause;

    public string Remedy { get; } = remedy;

    /// <summary>The case key at fault, if the set-up or the solver has found it.</summary>
    public string? Key { get; init; }

    /// <summary>Messages quote the input, whose control characters must not reach a terminal.</summary>
    private static string Printable(string text) =>
        new([.. text.Select(letter => char.IsControl(letter) ? '?' : letter)]);
}
