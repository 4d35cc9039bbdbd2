using System.Runtime.InteropServices;

namespace Plume.Cli;

/// <summary>
/// Puts the start of the managed heap on huge pages. The collector commits it in pieces that are too small for them,
/// and in a virtual machine the faults of small pages take a third of a short run.
/// </summary>
internal static partial class HeapPages
{
    /// <summary>Linux's PROT_READ | PROT_WRITE, MADV_HUGEPAGE and MADV_DODUMP.</summary>
    private const int ReadAndWrite = 3, AdviseHugePages = 14, AdviseDump = 17;

    /// <summary>A judgement: it holds the set-up of any run that is short enough to gain.</summary>
    private const long Bytes = 512 << 20;

    public static unsafe void Request()
    {
        if (!OperatingSystem.IsLinux())
            return;
        try
        {
            long start;
            fixed (byte* young = new byte[1])
                start = (long)young & -Environment.SystemPageSize;
            using StreamReader maps = new("/proc/self/maps");
            nuint bytes = (nuint)Extent(maps, start);

            // Memory that is committed early is still zero when the collector comes to it. A refusal costs nothing.
            if (bytes == 0 || Protect((nint)start, bytes, ReadAndWrite) != 0)
                return;

            // The collector marks what it commits for core dumps, which would cut the mapping into small pieces again.
            _ = Advise((nint)start, bytes, AdviseDump);
            _ = Advise((nint)start, bytes, AdviseHugePages);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Without the map, the pages stay small.
        }
    }

    /// <summary>
    /// The bytes from an address in the heap to some way into its long reserve. It is 0 unless only anonymous memory
    /// leads there without a gap.
    /// </summary>
    public static long Extent(TextReader maps, long inHeap)
    {
        for (long reached = inHeap; maps.ReadLine()?.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { } words;)
        {
            string[] bounds = words[0].Split('-');
            long start = Convert.ToInt64(bounds[0], 16), end = Convert.ToInt64(bounds[1], 16);
            if (end <= reached)
                continue;
            if (start > reached || words.Length > 5 || words[1] is not ("rw-p" or "---p"))
                break;
            if (words[1] == "---p" && end - start > 2 * Bytes)
                return start + Bytes - inHeap;
            reached = end;
        }

        return 0;
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint address, nuint bytes, int protection);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint bytes, int advice);
}
