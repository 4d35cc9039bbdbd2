namespace Plume.Formats;

/// <param name="Every">The steps between two field files; null writes the final fields only.</param>
/// <param name="CheckpointEvery">The steps between two checkpoints; null goes by the clock.</param>
internal sealed record OutputSettings(
    int? Every = null, int? CheckpointEvery = null, bool Fields = true, bool Report = true);

/// <summary>
/// A case that has been read and found well formed. Whether it can be solved is for <see cref="Computation"/> to say.
/// </summary>
internal sealed class CaseFile
{
    public const int Format = 1;
    public const int MaxMegabytes = 4;

    public CaseFile(CaseSource source, Mesh? mesh)
    {
        CaseTable root = source.Tables();
        Source = source;
        Root = root;
        CheckFormat(root["format"]);
        CaseKeys.Check(root);
        Problem = ProblemReader.Read(root, source.Folder, mesh);
        Output = SettingsReader.Output(root.Section("output"));
        root.Put(root.NewValue("format", root.Place, (long)Format));
        AsRun = TomlWriter.Write(root);
    }

    public CaseSource Source { get; }

    public CaseTable Root { get; }

    /// <summary>Empty for a case that came from no file.</summary>
    public string Path => Source.File;

    /// <summary>What a checkpoint must share with it.</summary>
    public string Identity => field ??= CaseIdentity.Of(this);

    public Problem Problem { get; }

    public OutputSettings Output { get; }

    /// <summary>
    /// The case with its settings applied and its mesh path absolute, so that it loads to the same problem anywhere.
    /// </summary>
    public string AsRun { get; }

    /// <summary>Sentences that tell the user what was changed or left out while reading.</summary>
    public IEnumerable<string> Notices => Problem.Mesh.Notes.Select(note => note.Text);

    /// <param name="settings">The KEY=VALUE texts of <c>--set</c>, applied in order.</param>
    /// <exception cref="BadInputException">The case, a setting or the mesh is not valid.</exception>
    public static CaseFile Load(string path, IReadOnlyList<string> settings) =>
        CaseSource.Load(path).With(settings).Read();

    /// <param name="name">Stands for the text in messages.</param>
    /// <param name="folder">Where a relative mesh path starts.</param>
    /// <inheritdoc cref="Load"/>
    public static CaseFile Parse(string text, string name, string folder, IReadOnlyList<string> settings) =>
        new CaseSource(text, name, folder).With(settings).Read();

    /// <summary>Adds the place at which the key at fault was given.</summary>
    public BadInputException Explain(InputException error) =>
        new(Root.PlaceOf(error.Key), $"{error.Key}: {error.Cause}", error.Remedy) { Key = error.Key };

    private static void CheckFormat(CaseNode? format)
    {
        if (format?.Integer(1) is > Format and int later)
        {
            throw format.Error(
                $"= {later} is newer than this version reads (format {Format})", "Update Plume to run this case.");
        }
    }
}
