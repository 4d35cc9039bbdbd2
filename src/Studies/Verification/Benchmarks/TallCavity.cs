namespace Plume.Studies;

/// <summary>
/// The periodic flow in the MIT benchmark's 8:1 cavity. It takes minutes, so only the full set has it.
/// </summary>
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
            Tall.With("Taylor-Hood", "mesh.grading=[0.6,0.5]", "time={scheme='cnsle',mu=0,step=2.5e-5,end=2.4}")
                .OnCells(28, 140),
        ];
        Quantity temperature = Quantities.Temperature.AtProbe("one"), u = Quantities.Velocity.AtProbe("one").Along(0);
        Quantity nusselt = Quantities.Nusselt.OnBoundary("left");
        (Observable Quantity, string Printed, double Tolerance)[] figures =
        [
            (new("mean T", temperature.As(Statistic.TimeMean)), "0.26548", 0.005),
            (new("amplitude of T", temperature.As(Statistic.Amplitude)), "0.04274", 0.03),
            (Times(FreeFall, new("period", temperature.As(Statistic.Period))), "3.4115", 0.01),
            (Times(1 / FreeFall, new("mean u", u.As(Statistic.TimeMean))), "0.056356", 0.01),
            (Times(1 / FreeFall, new("amplitude of u", u.As(Statistic.Amplitude))), "0.054828", 0.03),
            (new("mean Nu", nusselt.As(Statistic.TimeMean)), "4.57946", 0.001),
            (new("amplitude of Nu", nusselt.As(Statistic.Amplitude)), "0.0071", 0.03),
        ];
        return effort == Effort.Quick
            ? []
            : trials.SelectMany(_ => figures, (trial, row) =>
                row.Quantity.Of(trial).Against(Expected.Published(Source, row.Printed, row.Tolerance)));
    }

    private static Observable Times(double factor, Observable figure) =>
        figure with { Read = summary => factor * figure.Read(summary) };
}
