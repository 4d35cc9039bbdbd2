using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Plume.Kernels;

namespace Plume.Bench;

/// <summary>The dense product in the shape of a sweep's update: a panel of 48 pivots applied to 24 columns.</summary>
[Config(typeof(Figures))]
public unsafe class TileBenchmarks
{
    private const int Rows = 192, Columns = 24, Depth = 48;

    private static readonly Arena Memory = new();

    private readonly Product<float> floats = new(Memory);
    private readonly Product<double> doubles = new(Memory);

    [Benchmark]
    public void Floats() => floats.Run();

    [Benchmark]
    public void Doubles() => doubles.Run();

    private readonly struct Product<T> : ILaneKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        /// <summary>An odd count of vectors, as in a front.</summary>
        private static int Stride => Rows + Simd.Bytes / sizeof(T);

        private readonly Buffer<T> a, b, c;

        public Product(Arena arena)
        {
            (a, b, c) = (arena.Allocate<T>(Stride * Depth), arena.Allocate<T>(Depth * Columns), arena.Allocate<T>(Stride * Columns));
            a.Span.Fill(T.CreateTruncating(0.3));
            b.Span.Fill(T.CreateTruncating(1e-3));
        }

        public void Run()
        {
            Product<T> kernel = this;
            Simd.Run<Product<T>, T>(ref kernel);
        }

        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, T> =>
            Tiles<V, T>.MultiplyAdd(Rows, Columns, Depth, a.Pointer, Stride, new(b.Pointer, 1, Depth), c.Pointer, Stride);
    }

    public sealed class Figures : ManualConfig
    {
        public Figures() =>
            AddColumn(new FigureColumn("GFLOP/s", "A multiply-add counts as two", (_, time) => 2.0 * Rows * Columns * Depth / time));
    }
}
