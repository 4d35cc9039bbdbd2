namespace Plume.Formats;

/// <summary>
/// The subfolder in which earlier results wait until a later run has succeeded. It is an output folder in its own
/// right.
/// </summary>
internal static class SetAside
{
    /// <summary>
    /// The first line of its ledger. A run in that folder drops the line, and so makes the folder the user's.
    /// </summary>
    private const string Mark = ".set-aside";

    public static void Move(string folder, string ledgerName, IReadOnlyList<string> names)
    {
        Remove(folder, ledgerName);
        string aside = Directory.CreateDirectory(Candidates(folder).First(path => !Path.Exists(path))).FullName;
        File.WriteAllLines(Path.Combine(aside, ledgerName), [Mark, .. names]);
        foreach (string name in names.Where(name => File.Exists(Path.Combine(folder, name))))
            File.Move(Path.Combine(folder, name), Path.Combine(aside, name));
    }

    public static void Remove(string folder, string ledgerName)
    {
        foreach (string aside in Candidates(folder).TakeWhile(Path.Exists).ToArray())
        {
            string ledger = Path.Combine(aside, ledgerName);
            if (new DirectoryInfo(aside).LinkTarget is not null || Read(ledger) is not [Mark, .. string[] names])
                continue;
            foreach (string name in names.Where(OutputFolder.IsPlainName))
                File.Delete(Path.Combine(aside, name));
            File.Delete(ledger);
            if (!Directory.EnumerateFileSystemEntries(aside).Any())
                Directory.Delete(aside);
        }
    }

    private static IEnumerable<string> Candidates(string folder) =>
        Enumerable.Range(1, int.MaxValue - 1)
            .Select(copy => Path.Combine(folder, copy == 1 ? "previous" : $"previous-{copy}"));

    private static string[] Read(string ledger)
    {
        try
        {
            return File.ReadAllLines(ledger);
        }
        catch (Exception error) when (OutputFolder.IsWriteFailure(error))
        {
            // There is none, or a run holds it.
            return [];
        }
    }
}
