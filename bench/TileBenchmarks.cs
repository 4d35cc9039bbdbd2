using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Plume.Kernels;

namespace Plume.Bench;

/// <summary>The dense product in the shape of a sweep's update: a panel of 48 pivots applied to 24 columns.</summary>
[Config(typeof(Figures))]
public class TileBenchmarks
{
    private static readonly Arena Memory = new();
    private static readonly (Action Run, double Operations) Single = MachineProbe.Tile<float>(Memory);
    private readonly Action floats = Single.Run, doubles = MachineProbe.Tile<double>(Memory).Run;

    [Benchmark]
    public void Floats() => floats();

    [Benchmark]
    public void Doubles() => doubles();

    public sealed class Figures : ManualConfig
    {
        public Figures() =>
            AddColumn(
                new FigureColumn("GFLOP/s", "A multiply-add counts as two", (_, time) => Single.Operations / time));
    }
}
