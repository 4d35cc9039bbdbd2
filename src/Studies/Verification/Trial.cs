namespace Plume.Studies;

/// <summary>
/// The text of a case, with settings as for <c>--set</c>. A benchmark solves it once, however often it is read.
/// </summary>
internal sealed class Trial(string label, string text, params string[] settings)
{
    public string Label => label;

    public string? OnsetRange { get; private init; }

    /// <param name="detail">Extends the label, unless it is empty.</param>
    public Trial With(string detail, params string[] changes) =>
        new(label.Length > 0 && detail.Length > 0
            ? $"{label}, {detail}"
            : label + detail, text, [.. settings, .. changes]);

    public Trial AtRayleigh(string rayleigh) => With($"Ra {rayleigh}", $"physics.rayleigh={rayleigh}");

    public Trial OnCells(params int[] cells) =>
        With(string.Join('x', cells), $"mesh.cells=[{string.Join(',', cells)}]");

    public Trial WithStep(double step) => With("", FormattableString.Invariant($"time.step={step:R}"));

    public CaseFile Parse() => CaseFile.Parse(text, label, "", settings);

    /// <summary>In place of a run, the search for the onset between two Rayleigh numbers.</summary>
    public Trial OnsetBetween(string low, string high) =>
        new(label, text, settings) { OnsetRange = $"physics.rayleigh={low},{high}" };
}
