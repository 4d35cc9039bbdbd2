namespace Plume.Studies;

internal static class RayleighBenard
{
    private const string Source = "Wen, Goluskin & Doering";

    private static readonly Trial Layer = new("", """
        physics = { rayleigh = 2000, prandtl = 1 }
        mesh = { size = [2, 1], cells = [48, 24], grading = [0, 0.4], periodic = ["x"] }
        boundary.bottom.temperature = 1
        boundary.top.temperature = 0
        """);

    /// <summary>A pair of rolls that is weak enough for linear theory.</summary>
    private static readonly Trial Disturbed = Layer.With("",
        "initial.temperature=1 - y + 1e-4*cos(pi*x)*sin(pi*y)", "probes={ rising = [0, 0.5], sinking = [1, 0.5] }",
        "time.step=0.005");

    public static IEnumerable<Comparison> Rolls(Effort effort)
    {
        // The heat flow is fourth order in h.
        (int cells, double relative) = effort == Effort.Full ? (48, 1.25e-6) : (24, 2e-5);
        (string Rayleigh, string Nusselt)[] table =
            [("2000", "1.212037"), ("3000", "1.663162"), ("5000", "2.111714"), ("1e4", "2.648664")];
        return table.Select(
            row => Observable.Nusselt("bottom").Of(Layer.AtRayleigh(row.Rayleigh).OnCells(2 * cells, cells))
                .Against(Expected.Published(Source, row.Nusselt, relative)));
    }

    public static IEnumerable<Comparison> Onset(Effort effort)
    {
        const double Below = 1690, Above = 1720;
        int cells = effort == Effort.Full ? 32 : 16;
        Trial disturbed = Disturbed.OnCells(2 * cells, cells), noSlip = disturbed.With("no slip");
        Trial steady = Layer.OnCells(2 * cells, cells).With("steady").AtRayleigh("1600");
        Measurement decay = GrowthRate(noSlip.AtRayleigh($"{Below}"));
        Measurement growth = GrowthRate(noSlip.AtRayleigh($"{Above}"));
        Measurement slipping = GrowthRate(
            disturbed.With("free slip", "boundary.bottom.velocity=free-slip", "boundary.top.velocity=free-slip")
                .AtRayleigh("600"));
        Measurement onset = new(noSlip.Label, "Ra of zero growth", [.. decay.Trials, .. growth.Trials],
            runs => Below + (Above - Below) / (1 - growth.Read(runs[2..]) / decay.Read(runs[..2])));
        return
        [
            Observable.Nusselt("bottom").Of(steady).Against(Expected.Exact(1, 1e-6)),
            decay.Against(Expected.Negative(Source)),
            onset.Against(Expected.Published(Source, "1708", 1e-4)),
            // Between free-slip walls at Pr 1, (σ + q²)² = Ra k²/q² with k = π and q² = 2π². The step and the mesh err
            // by 3e-3.
            slipping.Against(Expected.Exact(Math.Sqrt(600 / 2.0) - 2 * Math.PI * Math.PI, 5e-3)),
        ];
    }

    /// <summary>The faster modes have died by the first of the two times.</summary>
    private static Measurement GrowthRate(Trial trial) => new(
        trial.Label,
        "growth rate",
        [trial.With("", "time.end=0.5"), trial.With("", "time.end=1")],
        runs =>
            Math.Log(Amplitude(runs[1]) / Amplitude(runs[0])) / (runs[1][Quantities.Time] - runs[0][Quantities.Time]));

    private static double Amplitude(Summary run) =>
        Observable.Temperature("rising").Read(run) - Observable.Temperature("sinking").Read(run);
}
