namespace Plume.Cli;

/// <summary>The kernels' speeds and a run's profile, for people.</summary>
internal static class SpeedView
{
    public static void Print(Page page, MachineLimits limits, IEnumerable<KernelSpeed> kernels)
    {
        page.Paragraph(
            $"One core with {Simd.Name}: {Fixed(limits.DoubleOperations / 1e9, 0)} GFLOP/s in double precision, "
            + $"{Fixed(limits.SingleOperations / 1e9, 0)} in single, and {Fixed(limits.Bytes / 1e9, 1)} GB/s "
            + "from memory");
        page.Table(
            ["kernel", "million unknowns/s", "GFLOP/s", "GB/s", "% of bound", "times CSR"],
            kernels.Select(kernel => new[]
            {
                kernel.Name, Fixed(kernel.Unknowns / kernel.Seconds / 1e6, 2),
                Fixed(kernel.Operations / kernel.Seconds / 1e9, 1),
                Fixed(kernel.Bytes / kernel.Seconds / 1e9, 1), Fixed(100 * kernel.Bound / kernel.Seconds, 0),
                Fixed(kernel.CsrSeconds / kernel.Seconds, 1),
            }));
    }

    public static void PrintProfile(Page page, Performance performance)
    {
        double total = performance.Phases.Sum(phase => phase.Seconds);
        page.Table(["phase", "seconds", "%", "calls"], performance.Phases.Select(phase => new[]
        {
            SummaryJson.NameOf(phase.Phase).Replace('_', ' '), Fixed(phase.Seconds, 4),
            Fixed(100 * phase.Seconds / total, 1),
            Fixed(phase.Calls, 0),
        }));
        page.Paragraph(
            $"{performance.NewtonIterations} Newton iterations, {performance.LinearIterations} linear iterations, "
            + $"{performance.Factorizations} factorisations");
    }

    private static string Fixed(double value, int decimals) =>
        double.IsNaN(value) ? "" : value.ToString($"F{decimals}", CultureInfo.InvariantCulture);
}
