namespace Plume;

/// <summary>
/// A problem, stated with the keys of a case file. It never changes, so threads may share it. It is checked when a
/// <see cref="Simulator"/> is made from it.
/// </summary>
/// <example><code>
/// SimulationCase cavity = SimulationCase.Empty.With("physics.rayleigh", 1e5).With("physics.prandtl",
/// 0.71).With("mesh.cells", [32, 32])
///     .With("boundary.left.temperature", 1).With("boundary.right.temperature", 0);
/// </code></example>
public sealed class SimulationCase
{
    private readonly CaseSource source;
    private readonly CaseFile? read;

    /// <summary>For a caller that has read the case already.</summary>
    internal SimulationCase(CaseFile read) : this(new CaseSource(read.AsRun, read.Path, "", read.Path)) =>
        this.read = read;

    private SimulationCase(CaseSource source) => this.source = source with { Origin = "the setting" };

    /// <summary>A case with no keys, to build on.</summary>
    public static SimulationCase Empty { get; } = Parse("");

    /// <summary>Reads a case file. A mesh path in it is relative to that file.</summary>
    /// <exception cref="CaseException">The file cannot be read.</exception>
    public static SimulationCase Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        try
        {
            return new(CaseSource.Load(path));
        }
        catch (BadInputException error)
        {
            throw new CaseException(error);
        }
    }

    /// <summary>Takes the text of a case file.</summary>
    /// <param name="text">The TOML.</param>
    /// <param name="folder">Where a relative mesh path starts; by default, in the current folder.</param>
    public static SimulationCase Parse(string text, string folder = "")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(folder);
        return new(new CaseSource(text, "case", folder));
    }

    /// <summary>A copy in which a dotted key, such as <c>physics.rayleigh</c>, has this number.</summary>
    public SimulationCase With(string key, double value) => WithToml(key, Number(value));

    /// <summary>A copy in which a key has this word, expression or path.</summary>
    public SimulationCase With(string key, string value) => WithToml(key, Text(value));

    /// <summary>A copy in which a key has this list of numbers, such as a point.</summary>
    public SimulationCase With(string key, ReadOnlySpan<double> values) =>
        WithToml(key, $"[{string.Join(", ", values.ToArray().Select(Number))}]");

    /// <summary>A copy in which a key has this list of words or expressions.</summary>
    public SimulationCase With(string key, ReadOnlySpan<string> values) =>
        WithToml(key, $"[{string.Join(", ", values.ToArray().Select(Text))}]");

    /// <summary>
    /// A copy in which a key has any TOML value, such as <c>[[0, 0], [1, 0.2]]</c> or <c>{ uniform = [1, 2] }</c>.
    /// </summary>
    public SimulationCase WithToml(string key, string value)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        ArgumentNullException.ThrowIfNull(value);
        return new(source.With($"{key}={value}"));
    }

    internal CaseFile Read() => read ?? source.Read();

    private static string Number(double value) => TomlWriter.Value(new CaseValue("", "", "") { Content = value });

    private static string Text(string value) =>
        TomlWriter.Quoted(value ?? throw new ArgumentNullException(nameof(value)));
}
