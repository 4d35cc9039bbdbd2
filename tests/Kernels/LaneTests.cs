using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Plume.Kernels;

namespace Plume.Tests.Kernels;

public sealed unsafe class LaneTests
{
    public static TheoryData<int> Bits => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Bits))]
    public void ArithmeticMatchesScalars(int bits) => Numbers.AtWidth(bits, new Arithmetic());

    [Theory]
    [MemberData(nameof(Bits))]
    public void PermutationTakesTheNamedLaneOrZero(int bits) => Numbers.AtWidth(bits, new Permutation());

    [Fact]
    public void RowsAreGatheredAddedAndInterleaved() => Numbers.AtWidth(8 * Simd.Bytes, new RowMoves());

    [Fact]
    public void HalvesKeepTenBitsOverEighteenDecades()
    {
        HalvesAndBack check = default;
        Simd.Run<HalvesAndBack, float>(ref check);
    }

    [Fact]
    public void DoublesAreGatheredNarrowedAndWidened()
    {
        CheckTransfers<Lanes128<double>>();
        CheckTransfers<Lanes256<double>>();
        CheckTransfers<Lanes512<double>>();
    }

    [Fact]
    public void KernelsRunAtTheNamedWidth()
    {
        LaneCounter counter = default;
        Simd.Run<LaneCounter, double>(ref counter);
        Assert.Equal(Simd.Doubles, counter.Lanes);
        Assert.Equal(Simd.Name switch { "avx512" => 8, "avx2" => 4, _ => 2 }, counter.Lanes);
        if (Environment.GetEnvironmentVariable("DOTNET_EnableAVX2") == "0")
            Assert.Equal(2, counter.Lanes);
        else if (Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") == "0")
            Assert.Equal(Avx2.IsSupported ? 4 : 2, counter.Lanes);
    }

    private static V Pack<V, T>(T[] lanes)
        where V : unmanaged
        where T : unmanaged => MemoryMarshal.Cast<T, V>(lanes.AsSpan())[0];

    private static T[] Unpack<V, T>(V vector)
        where V : unmanaged
        where T : unmanaged => new Span<T>(&vector, sizeof(V) / sizeof(T)).ToArray();

    private static void CheckTransfers<V>()
        where V : unmanaged, ILanes<V, double>
    {
        Random random = new(1);
        double[] source = random.Vector(100);
        int[] indices = [.. Enumerable.Range(0, V.Count).Select(_ => random.Next(source.Length))];
        float[] narrow = [.. Enumerable.Repeat(7f, V.Count + 8)];
        fixed (double* values = source)
        fixed (int* places = indices)
        fixed (float* target = narrow)
        {
            V gathered = V.Gather(values, places, 1, 1);
            Assert.Equal(indices.Select(i => source[i]), Unpack<V, double>(gathered));
            V.StoreNarrow(gathered, target + 1);
            Assert.Equal([7f, .. indices.Select(i => (float)source[i]), .. Enumerable.Repeat(7f, 7)], narrow);
            V.ToDoubles(gathered, values);
            Assert.Equal(Unpack<V, double>(gathered), Unpack<V, double>(V.FromDoubles(values, null)));
        }
    }

    private readonly struct HalvesAndBack : ILaneKernel<float>
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, float>
        {
            Random random = new(5);
            short* stored = stackalloc short[V.Count];
            for (int trial = 0; trial < 200; trial++)
            {
                double top = Math.Pow(10, 15 * random.Signed());
                float[] values = [.. Enumerable.Range(0, V.Count)
                    .Select(lane => lane == trial % 7 ? 0 : top * random.Signed() / Math.Pow(10, random.Next(25)))
                    .Select(value => (float)value)];
                float largest = values.Max(Math.Abs);
                int shift = Halves.Shift(largest);
                V.StoreHalves(Pack<V, float>(values), shift, stored);
                float[] back = Unpack<V, float>(V.FromHalves(stored));
                for (int lane = 0; lane < V.Count; lane++)
                {
                    double allowed = values[lane] == 0 ? 0 : Math.Abs(values[lane]) / 1024 + 1e-18 * largest + 3e-38;
                    Assert.Equal(values[lane], Math.ScaleB(back[lane], shift), allowed);
                }
            }
        }
    }

    private struct LaneCounter : ILaneKernel<double>
    {
        public int Lanes;

        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double> => Lanes = V.Count;
    }

    private sealed class Arithmetic : ILaneCheck
    {
        public void Run<V, T>()
            where V : unmanaged, ILanes<V, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            Assert.Equal(sizeof(V) / sizeof(T), V.Count);
            Random random = new(2);
            T[] Draw() => Array.ConvertAll(random.Vector(V.Count), T.CreateTruncating);
            for (int trial = 0; trial < 50; trial++)
            {
                T[] a = Draw(), b = Draw(), c = Draw();
                V x = Pack<V, T>(a), y = Pack<V, T>(b);
                Assert.Equal(a.Zip(b, (p, q) => p + q), Unpack<V, T>(x + y));
                Assert.Equal(a.Zip(b, (p, q) => p - q), Unpack<V, T>(x - y));
                Assert.Equal(a.Zip(b, (p, q) => p * q), Unpack<V, T>(x * y));
                Assert.Equal(a.Zip(b, (p, q) => p / q), Unpack<V, T>(x / y));
                Assert.Equal(a.Select(T.Sqrt), Unpack<V, T>(V.Sqrt(x)));
                Assert.Equal(a.Select(_ => c[0]), Unpack<V, T>(V.All(c[0])));
                T[] sums = Unpack<V, T>(V.Fma(x, y, Pack<V, T>(c)));
                for (int i = 0; i < V.Count; i++)
                    Assert.Contains(sums[i], new[] { T.FusedMultiplyAdd(a[i], b[i], c[i]), a[i] * b[i] + c[i] });
            }
        }
    }

    private sealed class RowMoves : ILaneCheck
    {
        public void Run<V, T>()
            where V : unmanaged, ILanes<V, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            Random random = new(4);
            T[] table = [.. Enumerable.Range(0, 2 * V.Count + 24).Select(T.CreateTruncating)];
            V low = Pack<V, T>(table), high = Pack<V, T>(table[V.Count..]);
            V even = V.Unzip(low, high, 0), odd = V.Unzip(low, high, 1);
            Assert.Equal(Enumerable.Range(0, V.Count).Select(i => table[2 * i + 1]), Unpack<V, T>(odd));
            Assert.Equal(
                table[..(2 * V.Count)], Unpack<V, T>(V.Zip(even, odd, 0)).Concat(Unpack<V, T>(V.Zip(even, odd, 1))));
            for (int row = 1; row <= Math.Min(4, V.Count); row *= 2)
            {
                // So few rows that some repeat.
                int[] indices = [.. Enumerable.Range(0, V.Count).Select(_ => random.Next(5))];
                int[] places = [.. Enumerable.Range(0, V.Count).Select(lane => 4 * indices[lane / row] + lane % row)];
                T[] expected = [.. table];
                for (int lane = 0; lane < V.Count; lane++)
                    expected[places[lane]] += table[places[lane]];
                fixed (T* rows = table)
                fixed (int* starts = indices)
                {
                    V gathered = V.Gather(rows, starts, row, 4);
                    Assert.Equal(places.Select(place => table[place]), Unpack<V, T>(gathered));
                    V.ScatterAdd(rows, starts, row, 4, gathered);
                }

                Assert.Equal(expected, table);
            }
        }
    }

    private sealed class Permutation : ILaneCheck
    {
        public void Run<V, T>()
            where V : unmanaged, ILanes<V, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            Random random = new(3);
            T[] values = Array.ConvertAll(random.Vector(V.Count), T.CreateTruncating);
            for (int trial = 0; trial < 200; trial++)
            {
                int[] picks = [.. values.Select(_ => random.Next(-1, V.Count + 1))];
                V indices = sizeof(T) == sizeof(int) ? Pack<V, int>(picks) : Pack<V, long>([.. picks]);
                Assert.Equal(
                    picks.Select(values.ElementAtOrDefault), Unpack<V, T>(V.Permute(Pack<V, T>(values), indices)));
            }
        }
    }
}
