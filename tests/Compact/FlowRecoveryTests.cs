using CsCheck;
using Plume.Kernels;

namespace Plume.Tests.Compact;

public sealed class FlowRecoveryTests
{
    /// <summary>The answers are put back into the scheme's equations, written out node by node.</summary>
    [Fact]
    public void BothEllipticProblemsHoldAtEverySizeAndSplit() =>
        Gen.Select(Gen.OneOf(Gen.Int[4, 53], Gen.Int[54, 140]), Gen.Int[4, 120], Gen.Double[0.2, 5], Gen.Int[1, 5],
            Gen.Bool).Sample(
            (nx, ny, aspect, workers, briley) =>
            {
                Lattice lattice = new(nx, ny, 0.1, 0.1 * aspect);
                Bands bands = new(Math.Clamp(ny / 8, 1, workers), ny);
                WallFormula formula = briley ? WallFormula.Briley : WallFormula.FourPoint;
                using Arena arena = new();
                FlowRecovery flow = new(lattice, bands, formula, arena);
                Plane averaged = new(lattice, arena);
                Random random = new(nx);
                foreach (ref double value in averaged.Span)
                    value = random.NextDouble() - 0.5;
                Recovery recovery = new(flow, bands, averaged);
                Simd.Run<Recovery, double>(ref recovery);
                AssertSolved(lattice, formula, flow, averaged);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 160,
            threads: 1);

    private static void AssertSolved(Lattice lattice, WallFormula formula, FlowRecovery flow, Plane averaged)
    {
        (int nx, int ny, double hx, double hy) = lattice;
        Plane psi = flow.Stream, w = flow.Vorticity;
        double Across(int i, int j) => (psi[i - 1, j] - 2 * psi[i, j] + psi[i + 1, j]) / (hx * hx);
        double Wall(Func<int, double> inward, double h) =>
            formula.Vorticity.Select((c, k) => c * inward(k + 1)).Sum() / (h * h);
        for (int j = 1; j < ny; j++)
        {
            for (int i = 1; i < nx; i++)
            {
                double along = psi[i, j - 1] - 2 * psi[i, j] + psi[i, j + 1];
                double mixed = (hx * hx + hy * hy) / 12 * (Across(i, j - 1) - 2 * Across(i, j) + Across(i, j + 1));
                Assert.Equal(averaged[i, j], Across(i, j) + (along + mixed) / (hy * hy), 1e-10);
                Assert.Equal(
                    averaged[i, j], (8 * w[i, j] + w[i - 1, j] + w[i + 1, j] + w[i, j - 1] + w[i, j + 1]) / 12, 1e-10);
            }
            Assert.Equal((0, 0, 0, 0), (psi[0, j], psi[nx, j], flow.V[0, j], flow.V[nx, j]));
            Assert.Equal(Wall(k => psi[k, j], hx), w[0, j], 1e-10);
            Assert.Equal(Wall(k => psi[nx - k, j], hx), w[nx, j], 1e-10);
        }
        for (int i = 0; i <= nx; i++)
        {
            Assert.Equal(Wall(k => psi[i, k], hy), w[i, 0], 1e-10);
            Assert.Equal(Wall(k => psi[i, ny - k], hy), w[i, ny], 1e-10);
        }
    }

    private readonly struct Recovery(FlowRecovery flow, Bands bands, Plane averaged) : ILaneKernel<double>
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            for (int band = 0; band < bands.Count; band++)
            {
                flow.Transform<V>(band, averaged, bands.InnerRows(band).Start, bands.InnerRows(band).End);
            }
            for (int band = 0; band < bands.Count; band++)
                flow.FindStream<V>(band);
            for (int band = 0; band < bands.Count; band++)
                flow.Finish<V>(band, storeVelocity: true);
        }
    }
}
