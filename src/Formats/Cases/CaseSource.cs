namespace Plume.Formats;

/// <summary>A case's text with the settings to apply to it. Nothing has been checked yet.</summary>
/// <param name="Name">Stands for the text in messages.</param>
/// <param name="Folder">Where a relative mesh path starts.</param>
/// <param name="File">Empty for a text that came from no file.</param>
internal sealed record CaseSource(string Text, string Name, string Folder, string File = "")
{
    /// <summary>KEY=VALUE texts, applied in order.</summary>
    public IReadOnlyList<string> Settings { get; private init; } = [];

    /// <summary>What messages call a setting.</summary>
    public string Origin { get; init; } = "--set";

    /// <exception cref="BadInputException">The file cannot be read.</exception>
    public static CaseSource Load(string path)
    {
        string text = InputText.Decode(InputFile.Read(path, path, "case file", CaseFile.MaxMegabytes), path);
        return new(text, path, Path.GetDirectoryName(Path.GetFullPath(path))!, path);
    }

    public CaseSource With(params IEnumerable<string> settings) => this with { Settings = [.. Settings, .. settings] };

    /// <param name="mesh">That of a case with the same [mesh], which is then not read again.</param>
    /// <exception cref="BadInputException">The case, a setting or the mesh is not valid.</exception>
    public CaseFile Read(Mesh? mesh = null) => new(this, mesh);

    /// <exception cref="BadInputException">The text or a setting is not TOML.</exception>
    public CaseTable Tables()
    {
        CaseTable root = TomlReader.Read(Text, Name);
        foreach (string setting in Settings)
            TomlReader.Set(root, setting, Origin);
        return root;
    }
}
