using System.Diagnostics;

namespace Plume.Studies;

/// <summary>What one core can do, per second.</summary>
internal sealed record MachineLimits(double DoubleOperations, double SingleOperations, double Bytes);

/// <summary>One call of a kernel.</summary>
/// <param name="Unknowns">Of all members; NaN where there are none.</param>
/// <param name="Bound">The least time that the arithmetic or the memory traffic allows.</param>
/// <param name="CsrSeconds">That of the same product with an assembled matrix, or NaN.</param>
internal sealed record KernelSpeed(
    string Name, double Unknowns, double Operations, double Bytes, double Seconds, double Bound, double CsrSeconds);

/// <summary>Times the kernels on one thread, beside the machine's measured limits.</summary>
/// <param name="small">Whether to use meshes that only show that it works.</param>
internal sealed class KernelBenchmark(bool small, CancellationToken cancellation)
{
    public MachineLimits Limits => field ??= MeasureLimits();

    public IEnumerable<KernelSpeed> Kernels()
    {
        using (Arena arena = new())
        {
            (Action run, double operations) = MachineProbe.Tile<float>(arena);
            yield return Speed("dense tile", double.NaN, operations, 0, Precision.Single, run);
        }
        foreach (int dimension in new[] { 2, 3 })
        {
            Box box = new([.. Enumerable.Repeat(small ? 4 : dimension == 2 ? 256 : 24, dimension)]);
            foreach (KernelSpeed speed in Operators(box.Build()))
                yield return speed;
            using Workload work = new(dimension, small ? 4 : dimension == 2 ? 96 : 10, "flow");
            EliminationTree tree = work.Analyze();
            CellMatrices matrices = work.Assemble(Precision.Single);
            SparseLu lu = SparseLu.Create(tree, Precision.Single, 1, Team.Alone, work.Arena);
            Block x = work.Noise(work.Rows, 1);
            Block y = work.Arena.Block(work.Rows);
            double bytes = sizeof(float) * (double)tree.FactorEntries;
            yield return Speed($"{dimension}D factorisation", work.Rows, tree.FactorOperations, bytes,
                Precision.Single, () => lu.Factorize(matrices));
            yield return Speed($"{dimension}D triangular solve", work.Rows, 2.0 * tree.FactorEntries, bytes,
                Precision.Single, () => lu.Apply(x, y));
        }
    }

    public IEnumerable<KernelSpeed> Operators(Mesh mesh) => Workload.Names.SelectMany(name => Operator(mesh, name));

    private IEnumerable<KernelSpeed> Operator(Mesh mesh, string name)
    {
        using Workload work = new(mesh, name);
        SparseMatrix matrix = work.Compress();
        foreach (int width in work.Terms.Part == Part.Flow ? [1, Workload.BlockWidth] : new[] { 1 })
        {
            Block x = work.Noise(work.Rows, width), y = work.Arena.Block(work.Rows, width);
            Block check = work.Arena.Block(work.Rows, width);
            (double operations, double bytes) = work.Cost(width);
            string label = $"{mesh.Dimension}D {name}{(width > 1 ? $", {width} members" : "")}";
            KernelSpeed speed =
                Speed(
                    label, (double)work.Rows * width, operations, bytes, Precision.Double,
                    () => work.Form.Apply(work.Terms, x, y));
            speed = speed with { CsrSeconds = Time(() => matrix.Multiply(x, check, Team.Alone)) };
            yield return TensorPrimitives.Distance(y.Span, check.Span) <= 1e-12 * TensorPrimitives.Norm(y.Span)
                ? speed
                : throw new InvalidOperationException(
                    $"The two products of '{label}' differ, so their times cannot be compared.");
        }
    }

    private KernelSpeed Speed(
        string name, double unknowns, double operations, double bytes, Precision precision, Action run)
    {
        double peak = precision == Precision.Single ? Limits.SingleOperations : Limits.DoubleOperations;
        return new(
            name, unknowns, operations, bytes, Time(run), Math.Max(operations / peak, bytes / Limits.Bytes),
            double.NaN);
    }

    private MachineLimits MeasureLimits()
    {
        using Arena arena = new();
        double Rate((Action Run, double Amount) probe) => probe.Amount / Time(probe.Run);
        return new(
            Rate(MachineProbe.Arithmetic<double>()), Rate(MachineProbe.Arithmetic<float>()),
            Rate(MachineProbe.Stream(arena)));
    }

    /// <summary>The shortest of several rounds, since other programs only ever add time.</summary>
    private double Time(Action run)
    {
        double best = double.PositiveInfinity;
        long start = Stopwatch.GetTimestamp();
        for (int round = 0, calls = 1; round < 4 || Stopwatch.GetElapsedTime(start).TotalSeconds < (small ? 0 : 0.15);
            round++)
        {
            cancellation.ThrowIfCancellationRequested();
            long before = Stopwatch.GetTimestamp();
            for (int call = 0; call < calls; call++)
                run();
            double seconds = (double)(Stopwatch.GetTimestamp() - before) / Stopwatch.Frequency;
            best = Math.Min(best, seconds / calls);
            calls *= seconds < 5e-4 ? 2 : 1;
        }
        return best;
    }
}
