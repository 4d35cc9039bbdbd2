namespace Plume.Formats;

/// <summary>Reads a file that the user named, turning every failure into advice.</summary>
internal static class InputFile
{
    private const int MaxNeighbours = 1000;

    /// <param name="place">Where the file was named.</param>
    /// <param name="role">What the file is for, such as "mesh file".</param>
    public static byte[] Read(string path, string place, string role, int maxMegabytes)
    {
        try
        {
            if (Directory.Exists(path))
                throw new BadInputException(place, $"'{path}' is a folder, not a {role}", "Name a file inside it.");
            if (!File.Exists(path))
                throw new BadInputException(place, $"the {role} '{path}' does not exist", SuggestNeighbour(path));
            using FileStream stream = File.OpenRead(path);
            return ReadAtMost(stream, maxMegabytes << 20)
                ?? throw new BadInputException(
                    place, $"'{path}' is larger than {maxMegabytes} MB", $"Check that it is a {role}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                place, $"the {role} '{path}' cannot be read ({error.Message.TrimEnd('.')})",
                "Check its name and permissions.");
        }
    }

    /// <summary>
    /// The full path of a file that a case names. One written on Windows may have backslashes, and any letter case.
    /// </summary>
    public static string Locate(string folder, string typed)
    {
        string exact = Path.GetFullPath(Path.Combine(folder, typed));
        if (File.Exists(exact))
            return exact;
        string path = Path.GetFullPath(Path.Combine(folder, typed.Replace('\\', '/')));
        string root = Path.GetPathRoot(path)!;
        string found = path[root.Length..].Split(Path.DirectorySeparatorChar).Aggregate(root, EntryInAnyCase);
        return File.Exists(found) ? found : path;
    }

    private static string EntryInAnyCase(string folder, string name)
    {
        string path = Path.Combine(folder, name);
        if (Path.Exists(path))
            return path;
        try
        {
            IEnumerable<string> names =
                new DirectoryInfo(folder).EnumerateFileSystemInfos().Select(entry => entry.Name);
            return Spelling.Matches(name, names) is [string only] ? Path.Combine(folder, only) : path;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return path;
        }
    }

    /// <summary>A pipe has no length, so the buffer grows until the stream ends.</summary>
    private static byte[]? ReadAtMost(FileStream stream, int limit)
    {
        long expected = stream.CanSeek ? stream.Length : 0;
        if (expected > limit)
            return null;
        byte[] bytes = new byte[expected];
        int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        for (int next; (next = stream.ReadByte()) >= 0; bytes[length++] = (byte)next)
        {
            if (length == limit)
                return null;
            if (length == bytes.Length)
                Array.Resize(ref bytes, (int)Math.Min(2L * length + 4096, limit));
        }
        Array.Resize(ref bytes, length);
        return bytes;
    }

    private static string SuggestNeighbour(string path)
    {
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        if (!Directory.Exists(folder))
            return $"Check the path: there is no folder '{folder}'.";
        IEnumerable<FileInfo> alike = new DirectoryInfo(folder).EnumerateFiles("*" + Path.GetExtension(path));
        string[] names = [.. alike.Take(MaxNeighbours).Select(file => file.Name)];
        return names.Length > 0
            ? Spelling.Suggest(Path.GetFileName(path), names.Order(StringComparer.Ordinal))
            : "Check the path.";
    }
}
