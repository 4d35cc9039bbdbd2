namespace Plume.Tests.Formats;

/// <summary>A folder that lasts for one test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("plume é ").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Read(string name) => File.ReadAllText(this[name]);

    public void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
    }

    /// <summary>The sorted names in a subfolder, without the hidden ones.</summary>
    public string[] List(string folder = "") =>
        [.. new DirectoryInfo(this[folder]).GetFileSystemInfos().Select(e => e.Name).Where(n => n[0] != '.')
            .Order(StringComparer.Ordinal)];

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
