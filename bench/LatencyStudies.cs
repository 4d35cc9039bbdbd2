using System.Diagnostics;

namespace Plume.Bench;

/// <summary>
/// What a program that embeds Plume feels: the time of each step, and the memory that stays after each simulator.
/// </summary>
internal static class LatencyStudies
{
    private const int WarmUp = 100, Counted = 10_000;

    /// <summary>
    /// A controller's loop: set the hot wall, step, read the heat flow. The wall never rests, so neither does the flow.
    /// </summary>
    public static int StepTimes()
    {
        Console.WriteLine(
            "| cells | mode | median | 99th percentile | worst | iterations | short of tolerance | worst residual | "
                + "bytes |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (int cells in (int[])[16, 32])
        {
            foreach (int? bound in (int?[])[null, 4, 2])
                TimeSteps(cells, bound);
        }
        return 0;
    }

    public static int Cycles()
    {
        SimulationCase cavity = Cavity(16);
        Console.WriteLine("| cycles | resident MB | threads |\n|---|---|---|");
        for (int cycle = 1; cycle <= Counted; cycle++)
        {
            using (Simulator simulator = new(cavity, new() { Threads = 1 + cycle % 2 }))
            {
                simulator.Step();
                simulator.Read(Field.Temperature);
            }
            if (cycle % 2000 != 0 && cycle != 200)
                continue;
            using Process process = Process.GetCurrentProcess();
            Console.WriteLine($"| {cycle} | {process.WorkingSet64 / 1e6:F0} | {process.Threads.Count} |");
        }
        return 0;
    }

    private static SimulationCase Cavity(int cells) => SimulationCase.Empty
        .With("physics.rayleigh", 1e5).With("physics.prandtl", 0.71).With("mesh.cells", [cells, cells])
            .With("time.step", 2e-4)
        .With("boundary.left.temperature", 0.5).With("boundary.right.temperature", -0.5);

    private static void TimeSteps(int cells, int? bound)
    {
        using Simulator simulator = new(Cavity(cells), new() { MaxIterations = bound });
        Input wall = simulator.GetInput("boundary.left.temperature");
        Output flow = simulator.GetOutput("boundaries.left.heat_flow");
        double[] times = new double[Counted];
        long iterations = 0;
        int missed = 0;
        double residual = 0;
        long bytes = 0;
        for (int step = -WarmUp; step < Counted; step++)
        {
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            long start = Stopwatch.GetTimestamp();
            simulator.Set(wall, 0.5 + 0.3 * Math.Sin(2 * Math.PI * (step + WarmUp) / 500));
            StepResult result = simulator.Step();
            simulator.Read(flow);
            if (step < 0)
                continue;
            times[step] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            bytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
            iterations = iterations + result.Iterations;
            missed = missed + (result.Converged ? 0 : 1);
            residual = Math.Max(residual, result.Residual);
        }
        Array.Sort(times);
        Console.WriteLine(
            $"| {cells}² | {(bound is null ? "full" : $"at most {bound}")} | {times[Counted / 2]:F3} ms | "
            + $"{times[Counted * 99 / 100]:F3} ms | {times[^1]:F2} ms | {(double)iterations / Counted:F1} | "
            + $"{100.0 * missed / Counted:F1}% | {residual:G1} | {bytes} |");
    }
}
