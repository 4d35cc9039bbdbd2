using System.Text;
using CsCheck;
using Plume.Formats;

namespace Plume.Tests.Input;

/// <summary>Files of the repository, and damaged copies of them.</summary>
internal static class Samples
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Meshes { get; } = Path.Combine(Root, "tests", "Data", "Gmsh");

    /// <summary>Each damaged copy must be read or refused, never crash; and the damage must be mild enough for both to happen.</summary>
    public static void Fuzz(byte[] sample, int rounds, Action<byte[]> read)
    {
        byte[][] pieces = [.. "0|-1|99999999999|1e308|nan|\n| |\"|[|]|{|}|=|.|,|$|\\|\0|\u007F".Split('|').Select(Encoding.UTF8.GetBytes)];
        var index = Gen.Int[0, sample.Length - 1];
        var insertion = Gen.OneOf(
            Gen.Int[0, pieces.Length - 1].Select(k => pieces[k]),
            Gen.Byte.Array[0, 2],
            index.Select(at => sample.Skip(at).Take(12).ToArray()));
        var damage = Gen.Select(
            index, Gen.Int[0, 3], insertion, (at, cut, piece) => (byte[])[.. sample[..at], .. piece, .. sample.Skip(at + cut)]);
        PCG random = new(1, 2024);
        int refused = 0;
        for (int round = 0; round < rounds; round++)
        {
            try
            {
                read(damage.Generate(random, null, out _));
            }
            catch (BadInputException)
            {
                refused++;
            }
        }
        Assert.InRange(refused, 1, rounds - 1);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "HighPerf.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
