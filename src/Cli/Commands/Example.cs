using System.Text;

namespace Plume.Cli;

/// <summary>A case from the examples folder, whose files the build embeds.</summary>
internal sealed record Example(string CaseFile)
{
    public static IEnumerable<Example> All =>
        Embedded.Where(file => Path.GetExtension(file) == ".toml").Order(StringComparer.Ordinal)
            .Select(file => new Example(file));

    public string Name => Path.GetFileNameWithoutExtension(CaseFile);

    public string Title => TextOf("title") ?? "";

    /// <summary>The case, its mesh if it names one, and the geometry that the mesh was made from.</summary>
    public IEnumerable<string> Files =>
        TextOf("file") is string mesh
            ? new[] { CaseFile, mesh, Path.ChangeExtension(mesh, ".geo") }.Intersect(Embedded)
            : [CaseFile];

    private static string[] Embedded => typeof(Example).Assembly.GetManifestResourceNames();

    public static byte[] Read(string file)
    {
        using Stream stream = typeof(Example).Assembly.GetManifestResourceStream(file)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The examples all spell a text as <c>key = "text"</c> on a line of its own.</summary>
    private string? TextOf(string key) => Encoding.UTF8.GetString(Read(CaseFile)).Split('\n')
        .FirstOrDefault(line => line.StartsWith($"{key} = \"", StringComparison.Ordinal))?.Split('"')[1];
}
