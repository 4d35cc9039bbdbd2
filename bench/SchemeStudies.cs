using System.Globalization;
using Plume.Formats;
using Plume.Problems;
using Plume.Simulation;

namespace Plume.Bench;

/// <summary>The cost of the default time stepping, over that of the best named scheme for the same error.</summary>
internal static class SchemeStudies
{
    private const string Sides = """
        boundary.left.temperature = 0.5
        boundary.right.temperature = -0.5

        """;

    private const string Floor = """
        boundary.bottom.temperature = 1
        boundary.top.temperature = 0

        """;

    private static readonly (string Name, string Text)[] Cases =
    [
        ("heated water tank", """
            fluid.name = "water"
            mesh = { size = [0.03, 0.03], cells = [16, 16], grading = 0.5 }
            boundary.left.heat_flux = 500
            initial.temperature = 20
            time.end = 1500
            """),
        ("a day in a brick wall", """
            fluid.name = "air"
            mesh = { size = [0.25, 0.3], cells = [30, 12], grading = [0, 0.5] }
            solid.outer = { box = [[0, 0], [0.1, 0.3]], conductivity = 0.7, heat_capacity = 1.5e6 }
            solid.inner = { box = [[0.15, 0], [0.25, 0.3]], conductivity = 0.7, heat_capacity = 1.5e6 }
            boundary.left = { heat_transfer_coefficient = 25, ambient_temperature = "5 + 8*sin(2*pi*t/86400)" }
            boundary.right = { heat_transfer_coefficient = 7.7, ambient_temperature = 20 }
            time.end = 86400
            """),
        ("cavity from rest, Ra 1e6", Sides + """
            physics = { rayleigh = 1e6, prandtl = 0.71 }
            mesh = { cells = [20, 20], grading = 0.6 }
            initial.temperature = 0
            time.end = 0.03
            """),
        ("rolls that grow", Floor + """
            physics = { rayleigh = 1e4, prandtl = 7 }
            mesh = { size = [2, 1], cells = [24, 12] }
            initial.temperature = "1 - y + 0.01*cos(pi*x)*sin(pi*y)"
            time.end = 0.15
            """),
        ("oscillation over a floor", Floor + """
            physics = { rayleigh = 3e5, prandtl = 0.71 }
            mesh = { size = [0.5, 1], cells = [10, 20], grading = 0.5 }
            initial.temperature = "1 - y + 0.1*cos(2*pi*x)*sin(pi*y)"
            time.end = 0.06
            """),
        ("liquid metal", Sides + """
            physics = { rayleigh = 2e4, prandtl = 0.025 }
            mesh = { cells = [20, 20], grading = 0.5 }
            time.end = 1
            """),
        ("mantle", """
            physics = { rayleigh = 1e5, prandtl = "inf" }
            mesh = { cells = [24, 24], grading = 0.4 }
            boundary.bottom = { temperature = 1, velocity = "free-slip" }
            boundary.top = { temperature = 0, velocity = "free-slip" }
            boundary.left.velocity = "free-slip"
            boundary.right.velocity = "free-slip"
            initial.temperature = "1 - y + 0.05*cos(pi*x)*sin(pi*y)"
            time.end = 0.03
            """),
        ("pulsed chip", """
            fluid.name = "air"
            mesh = { size = [0.04, 0.04], cells = [20, 20] }
            boundary.top.temperature = 25
            time.end = 55
            [solid.chip]
            box = [[0, 0.008], [0.004, 0.016]]
            conductivity = 100
            heat_capacity = 1.6e6
            heat_source = "1e6*(sin(2*pi*t/20) > 0)"
            """),
        ("quenched slab", """
            mesh = { size = [0.1, 0.1], cells = [32, 32] }
            solid.steel = { box = [[0, 0], [0.1, 0.1]], conductivity = 45, heat_capacity = 3.6e6 }
            fluid.name = "air"
            boundary.left = { heat_transfer_coefficient = 2000, ambient_temperature = 20 }
            boundary.top = { heat_transfer_coefficient = 500, ambient_temperature = 20 }
            initial.temperature = 800
            time.end = 300
            """),
        ("cube from rest, Ra 1e5", Sides + """
            physics = { rayleigh = 1e5, prandtl = 0.71 }
            mesh = { cells = [5, 5, 5], grading = 0.5 }
            time.end = 0.04
            """),
    ];

    private static readonly string[][] Rivals =
    [
        ["time.scheme=bdf2-linear", "time.buoyancy=lagged"], ["time.scheme=bdf2-linear", "time.buoyancy=updated"],
        ["time.scheme=bdf2"], ["time.scheme=cnsle", "time.mu=0"], ["time.scheme=cns", "time.mu=0"],
    ];

    /// <param name="arguments">A part of the names of the cases to run, and then settings for the default.</param>
    public static void Compare(string[] arguments)
    {
        Console.WriteLine("The error is that of the final temperature field. Times are of one thread.");
        Console.WriteLine("case                       steps     error   seconds   over the best, which is");
        foreach ((string name, string text) in Cases.Where(one => one.Name.Contains(arguments.FirstOrDefault(""))))
        {
            double[] exact = Solve(text, ["time.tolerance=1e-9", "solver.tolerance=1e-11"])!.Field;
            Run own = Enumerable.Range(0, 3).Select(_ => Solve(text, [.. arguments.Skip(1)])!)
                .MinBy(run => run.Seconds)!;
            double error = own.Error(exact);
            (double seconds, string best) = Rivals
                .Select(rival => (Cost(text, rival, exact, error, own.Seconds), string.Join(' ', rival))).Min();
            Console.WriteLine(string.Create(
                CultureInfo.InvariantCulture,
                $"{name,-26}{own.Steps,6}{error,10:0.0e0}{own.Seconds,10:F3}{own.Seconds / seconds,10:F2}   {best}"));
        }
    }

    /// <summary>
    /// The seconds in which a scheme meets an error, between its runs at tolerances a factor √10 apart. It gives up at
    /// three times a limit.
    /// </summary>
    private static double Cost(string text, string[] scheme, double[] exact, double error, double limit)
    {
        (double Error, double Seconds)? before = null;
        for (double exponent = -3; ; exponent -= 0.5)
        {
            string tolerance = FormattableString.Invariant($"time.tolerance={Math.Pow(10, exponent)}");
            if (Solve(text, [.. scheme, tolerance], 3 * limit) is not { } run)
                return 3 * limit;
            double reached = run.Error(exact);
            if (reached <= error)
            {
                return before is not { } last
                    ? run.Seconds
                    : run.Seconds * Math.Pow(
                        last.Seconds / run.Seconds, Math.Log(error / reached) / Math.Log(last.Error / reached));
            }


            before = (reached, run.Seconds);
        }
    }

    /// <summary>Null if it takes longer than the limit.</summary>
    private static Run? Solve(string text, string[] settings, double limit = 600)
    {
        using CancellationTokenSource stop = new(TimeSpan.FromSeconds(limit));
        using Computation computation = new(CaseFile.Parse(text, "case", "", settings).Problem, threads: 1);
        Summary summary = computation.Run(null, stop.Token);
        if (summary.Status == RunStatus.Interrupted)
            return null;
        return summary.Succeeded
            ? new(summary.Steps, summary.Performance.Seconds, computation.Fields().Fields[0].Values)
            : throw new InvalidOperationException(summary.Failure);
    }

    private sealed record Run(long Steps, double Seconds, double[] Field)
    {
        /// <summary>The rms error over the range.</summary>
        public double Error(double[] exact) =>
            Math.Sqrt(Field.Zip(exact, (a, b) => (a - b) * (a - b)).Average()) / (exact.Max() - exact.Min());
    }
}
