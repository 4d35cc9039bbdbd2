using System.Diagnostics;
using Plume.Formats;
using Plume.Problems;
using Plume.Simulation;
using Plume.Studies;

namespace Plume.Bench;

/// <summary>
/// Timings of the compact scheme. Each is the least of several, so that other work on the machine matters little.
/// </summary>
internal static class CompactStudies
{
    /// <summary>The Ra 1e5 cavity by Taylor-Hood on 96 x 96 graded cells, as in plume verify --full.</summary>
    private const double Nusselt = 4.521636;

    /// <summary>A quarter of a whole step of a run, with its checks and its history row.</summary>
    public static int StageTimes()
    {
        Console.WriteLine(
            "| cells | µs per stage, 1 thread | 2 threads | gain | ns per node, 1 thread |\n|---|---|---|---|---|");
        (int, int)[] grids = [(96, 768), (768, 96), (97, 769), (32, 32), (64, 64), (128, 128), (256, 256), (512, 512)];
        foreach ((int nx, int ny) in grids)
        {
            string size = FormattableString.Invariant($"mesh.size=[{nx / 32.0},{ny / 32.0}]");
            Trial trial = SideHeated.Square.OnCells(nx, ny)
                .With("", "method.element=compact4", size, "time={end=1e3,scheme='rk4'}");
            double one = Stage(trial, 1), two = Stage(trial, 2);
            Console.WriteLine(
                $"| {nx} x {ny} | {1e6 * one:F1} | {1e6 * two:F1} | {one / two:F2} | {1e9 * one / (nx * ny):F1} |");
        }
        return 0;
    }

    /// <summary>
    /// Processor time from the parsed case to the summary, with the history formatted as for its file.
    /// </summary>
    public static int ErrorAgainstTime()
    {
        Console.WriteLine("| element | cells | Nu | relative error | seconds |\n|---|---|---|---|---|");
        (string Name, string Setting, int[] Sizes)[] methods =
        [
            ("compact4", "method.element=compact4", [24, 32, 48, 64, 96]),
            ("Taylor-Hood, uniform", "mesh.grading=0", [16, 32, 64]),
            ("Taylor-Hood, grading 0.7", "mesh.grading=0.7", [8, 16, 32, 48]),
        ];
        foreach ((string name, string setting, int[] sizes) in methods)
        {
            foreach (int cells in sizes)
            {
                CaseFile file = SideHeated.Square.AtRayleigh("1e5").OnCells(cells, cells).With("", setting).Parse();
                (double seconds, double nusselt) = Enumerable.Range(0, 3).Select(_ => Solve(file)).Min();
                double error = Math.Abs(nusselt / Nusselt - 1);
                Console.WriteLine($"| {name} | {cells} | {nusselt:F6} | {error:0.0e0} | {seconds:G2} |");
            }
        }
        return 0;
    }

    private static (double Seconds, double Nusselt) Solve(CaseFile file)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        Summary summary = Run(file, 1, _ => true);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        return (seconds, summary.Status == RunStatus.Converged ? SideHeated.Nusselt.Read(summary) : double.NaN);
    }

    private static double Stage(Trial trial, int threads)
    {
        long start = 0, last = 0;
        double least = double.PositiveInfinity;
        Run(trial.Parse(), threads, steps =>
        {
            least = steps > 1 ? Math.Min(least, Stopwatch.GetElapsedTime(last).TotalSeconds / 4) : least;
            last = Stopwatch.GetTimestamp();
            start = steps > 1 ? start : last;
            return Stopwatch.GetElapsedTime(start).TotalSeconds < 1;
        });
        return least;
    }

    private static Summary Run(CaseFile file, int threads, Func<long, bool> goesOn)
    {
        using CancellationTokenSource stop = new();
        using Computation computation = new(file.Problem, threads);
        return computation.Run(
            new Observer(new(Stream.Null, computation.HistoryColumns.Select(column => column.Key)), goesOn, stop),
            stop.Token);
    }

    private sealed class Observer(CsvWriter history, Func<long, bool> goesOn, CancellationTokenSource stop)
        : IRunObserver
    {
        public void Reached(Computation computation)
        {
            history.Append(computation.HistoryRow);
            if (!goesOn(computation.Steps))
                stop.Cancel();
        }

        public void Iterated(int iteration, double rayleigh, double update)
        {
        }

        public void Warn(string message)
        {
        }
    }
}
