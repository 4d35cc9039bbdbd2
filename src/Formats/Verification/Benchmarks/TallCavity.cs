using Plume.Simulation.Results;

namespace Plume.Formats.Verification.Benchmarks;

/// <summary>The periodic flow in the MIT benchmark's 8:1 cavity. It takes minutes, so only the full set has it.</summary>
internal static class TallCavity
{
    private const string Source = "Xin & Le Quere 2002";

    /// <summary>The source's unit of velocity is that of free fall, √(Ra Pr).</summary>
    private static readonly double FreeFall = Math.Sqrt(3.4e5 * 0.71);

    private static readonly Trial Tall = new("", """
        physics = { rayleigh = 3.4e5, prandtl = 0.71 }
        mesh.size = [1, 8]
        boundary.left.temperature = 0.5
        boundary.right.temperature = -0.5
        probes.one = [0.181, 7.370]
        """);

    public static IEnumerable<Comparison> Comparisons(Effort effort)
    {
        Trial[] trials =
        [
            Tall.With("compact4", "method.element=compact4", "time.end=3").OnCells(96, 768),
            Tall.With("Taylor-Hood", "mesh.grading=[0.6,0.5]", "time={scheme='cnsle',mu=0,step=2.5e-5,end=2.4}").OnCells(28, 140),
        ];
        (Quantity Quantity, string Printed, double Share)[] figures =
        [
            (Figure("mean T", "one", "temperature", signal => signal.Mean), "0.26548", 0.005),
            (Figure("amplitude of T", "one", "temperature", signal => signal.Amplitude), "0.04274", 0.03),
            (Figure("period", "one", "temperature", signal => signal.Period * FreeFall), "3.4115", 0.01),
            (Figure("mean u", "one", "velocity_x", signal => signal.Mean / FreeFall), "0.056356", 0.01),
            (Figure("amplitude of u", "one", "velocity_x", signal => signal.Amplitude / FreeFall), "0.054828", 0.03),
            (Figure("mean Nu", "left", "nusselt", signal => signal.Mean), "4.57946", 0.001),
            (Figure("amplitude of Nu", "left", "nusselt", signal => signal.Amplitude), "0.0071", 0.03),
        ];
        return effort == Effort.Quick
            ? []
            : trials.SelectMany(_ => figures, (trial, row) =>
                row.Quantity.Of(trial).Against(Expected.Published(Source, row.Printed, row.Share)));
    }

    /// <summary>A signal that does not end periodic has no figure, and misses.</summary>
    private static Quantity Figure(string name, string place, string quantity, Func<Oscillation, double> read) => new(name, summary =>
        summary.Oscillation.FirstOrDefault(signal => signal.Place == place && signal.Quantity == quantity) is { } found
            ? read(found)
            : double.NaN);
}
