using System.Globalization;
using System.Text;
using CsCheck;
using Plume.Formats;
using Plume.Problems;

namespace Plume.Tests.Formats;

/// <summary>Files of the repository, and damaged copies of them.</summary>
internal static class Samples
{
    private static readonly string[] Extremes =
        ("0|1|2|-1|2147483647|99999999999|1e308|1e29|1e-29|1e-308|nan|inf|\n| |\"|[|]|{|}|=|.|,"
            + "|$|\\|\0|\u007F|(|)|^|/|\\ud800").Split('|');

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Meshes { get; } = Path.Combine(Root, "tests", "Data", "Gmsh");

    /// <summary>PLUME_FUZZ=50 makes every fuzz test 50 times as long, with another seed.</summary>
    public static int Effort =>
        int.Parse(Environment.GetEnvironmentVariable("PLUME_FUZZ") ?? "1", CultureInfo.InvariantCulture);

    public static byte[] Mesh(string name) => File.ReadAllBytes(Path.Combine(Meshes, name + ".msh"));

    /// <summary>
    /// Each damaged copy must be read or refused, never crash; and the damage must be mild enough for both to happen.
    /// </summary>
    public static void Fuzz(byte[] sample, int rounds, Action<byte[]> read)
    {
        read(sample);
        PCG random = new(1, (ulong)(2023 + Effort));
        int refused = 0;
        for (int round = 0; round < rounds * Effort; round++)
        {
            byte[] damaged = Damage(sample, random);
            while (random.Next(3) == 0)
                damaged = Damage(damaged, random);
            try
            {
                read(damaged);
            }
            catch (Exception error) when (error is BadInputException or InputException)
            {
                refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"Round {round}: {error}\n{Encoding.UTF8.GetString(damaged)}");
            }
        }
        Assert.InRange(refused, 1, rounds * Effort - 1);
    }

    /// <summary>
    /// Replaces a few bytes, a word or a line: by something extreme, or by another of its kind from the same file.
    /// </summary>
    private static byte[] Damage(byte[] bytes, PCG random)
    {
        string? ends = ((string?[])[null, " \n,[]()\"", " \n,[]()\"", "\n"])[random.Next(4)];
        Range Pick(int maxBytes)
        {
            int at = (int)random.Next((uint)bytes.Length + 1);
            if (ends is null)
                return at..Math.Min(at + (int)random.Next((uint)maxBytes + 1), bytes.Length);
            byte[] marks = Encoding.UTF8.GetBytes(ends);
            int length = bytes.AsSpan(at).IndexOfAny(marks);
            return (bytes.AsSpan(0, at).LastIndexOfAny(marks) + 1)..(length < 0 ? bytes.Length : at + length);
        }
        Range cut = Pick(3);
        byte[] piece = random.Next(5) switch
        {
            0 => Gen.Byte.Array[0, 2].Generate(random, null, out _),
            1 or 2 => Encoding.UTF8.GetBytes(Extremes[random.Next((uint)Extremes.Length)]),
            _ => bytes[Pick(12)],
        };
        return [.. bytes[..cut.Start], .. piece, .. bytes[cut.End..]];
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "HighPerf.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
