using System.Text.Json;
using System.Xml.Linq;
using Plume.Tests.Formats;

namespace Plume.Tests.Cli;

/// <summary>What release 0.1.0 wrote and named, and readers that need nothing of the product.</summary>
internal static class Released
{
    public static string Repository => Samples.Root;

    public static string Data(params string[] parts) =>
        Path.Combine([Repository, "tests", "Data", "Release", .. parts]);

    public static string Stored(params string[] parts) => Data(["stored", .. parts]);

    /// <summary>The lines of a list of names, without its comments.</summary>
    public static string[] Lines(string list) =>
        [.. File.ReadLines(Data("names", list)).Where(line => !line.StartsWith('#'))];

    public static void Copy(string folder, string target)
    {
        Directory.CreateDirectory(target);
        foreach (string file in Directory.GetFiles(folder))
            File.Copy(file, Path.Combine(target, Path.GetFileName(file)));
    }

    /// <summary>Names may come, but none may go.</summary>
    public static void AssertKept(IEnumerable<string> released, IEnumerable<string> present)
    {
        string[] promised = [.. released];
        string[] gone = [.. promised.Except(present)];
        Assert.NotEmpty(promised);
        Assert.True(gone.Length == 0, $"The release had these, and they are gone:\n{string.Join('\n', gone)}");
    }

    public static JsonElement Json(string path) => JsonElement.Parse(File.ReadAllText(path));

    /// <summary>Every value by its dotted key. The entries of a list share a key, so its length is free.</summary>
    public static IEnumerable<(string Key, JsonElement Value)> Values(JsonElement value, string key = "")
    {
        IEnumerable<(string, JsonElement)> parts = value.ValueKind switch
        {
            JsonValueKind.Object =>
                value.EnumerateObject().SelectMany(part => Values(part.Value, $"{key}.{part.Name}".TrimStart('.'))),
            JsonValueKind.Array => value.EnumerateArray().SelectMany(part => Values(part, key + "[]")),
            _ => [],
        };
        return parts.Prepend((key, value));
    }

    /// <summary>The keys, less those that say only what happened: which phases ran, and which advice applied.</summary>
    public static IEnumerable<string> Keys(JsonElement json) => Values(json)
        .Where(entry => !(entry.Key.EndsWith("[]", StringComparison.Ordinal) && IsText(entry.Value)))
        .Select(entry => entry.Key.Split('.') is ["performance", "phases", _, .. var rest]
            ? string.Join('.', ["performance.phases.NAME", .. rest])
            : entry.Key);

    /// <summary>The names of a folder's files, and their keys, columns and fields.</summary>
    public static IEnumerable<string> Names(string folder) => Directory.GetFiles(folder)
        .SelectMany(file => NamesIn(file).Prepend("the file").Select(name => $"{Path.GetFileName(file)}: {name}"));

    public static string[] Columns(string csv) => File.ReadLines(csv).First().Split(',');

    /// <summary>By heading, since a later version may add columns.</summary>
    public static string[] Column(string csv, string heading)
    {
        int place = Array.IndexOf(Columns(csv), heading);
        Assert.True(place >= 0, $"{csv} has no column '{heading}'.");
        return [.. File.ReadLines(csv).Skip(1).Select(row => row.Split(',')[place])];
    }

    private static bool IsText(JsonElement value) => value.ValueKind == JsonValueKind.String;

    private static IEnumerable<string> NamesIn(string file) => Path.GetExtension(file) switch
    {
        ".json" => Keys(Json(file)),
        ".csv" => Columns(file),
        ".vtu" => XDocument.Load(file).Descendants("DataArray").Select(array =>
            $"{array.Parent!.Name} {array.Attribute("Name")} {array.Attribute("NumberOfComponents")}"),
        _ => [],
    };
}
