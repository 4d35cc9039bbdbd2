namespace Plume.Studies;

/// <summary>Fiordilino and Khankan, Ensemble timestepping algorithms for natural convection.</summary>
internal static class FiordilinoKhankan
{
    private const string Paper = "Fiordilino & Khankan";

    /// <summary>The paper's stopping rule ends a run about 0.2% short of the steady state.</summary>
    private const double StoppingTolerance = 3e-3;

    /// <summary>
    /// Table 5 comes from a Delaunay mesh, which moves the gradients and the pressure more than the velocity.
    /// </summary>
    private const double VelocityTolerance = 3e-3, GradientTolerance = 1e-2, PressureTolerance = 2e-2;

    private static readonly string[] BredPair =
        ["ensemble.perturbation=bred", "time={ scheme = 'bdf1-linear', step = 0.001, control = 'fluctuation' }"];

    private static readonly Trial ScaledPair =
        ZhangHou.Manufactured.With("", "ensemble.vary.scale=[1.01, 0.99]", "time.scheme=bdf1-linear");

    private static readonly Observable VelocityL2 = Observable.ErrorL2("velocity"),
        VelocityH1 = Observable.ErrorH1("velocity"),
        TemperatureL2 = Observable.ErrorL2("temperature"), PressureL2 = Observable.ErrorL2("pressure");

    private static readonly Observable[] Exponents =
    [
        new("Lyapunov exponent of u", Quantities.Velocity.As(Statistic.LyapunovExponent)),
        new("Lyapunov exponent of T", Quantities.Temperature.As(Statistic.LyapunovExponent)),
    ];

    private static readonly (int Steps, string VelocityL2, string VelocityH1, string Pressure)[] Table5 =
    [
        (4, "0.00698068", "0.0524076", "0.122182"),
        (8, "0.0036989", "0.0277725", "0.0647005"),
        (16, "0.001898", "0.0142518", "0.0331928"),
        (32, "9.61e-4", "0.00721454", "0.0168049"),
        (64, "4.83e-4", "0.00363088", "0.00846082"),
        (128, "2.42e-4", "0.00182511", "0.0042531"),
    ];

    public static IEnumerable<Comparison> DoublePane(Effort effort) => effort == Effort.Quick
        ? Window("1e4", 32, "16.18", Table(2, "19.60", StoppingTolerance), "2.24")
        :
        [
            .. Window("1e4", 64, "16.18", Table(2, "19.60", StoppingTolerance), "2.24"),
            .. Window("1e5", 64, "34.72", Table(2, "68.53", StoppingTolerance), "4.52"),
            // The paper's own 215.96 is 2% below every converged value, so this is the figure that it quotes for the
            // same mesh. How often the step halves depends on the random draw: start at the paper's last step, with a
            // pair small enough to keep it.
            .. Window(
                "1e6", 64, "64.80", Expected.Published("Zhang & Hou, table 5", "220.44", StoppingTolerance), "8.87",
                    "time.step=1.25e-4", "ensemble.amplitude=1e-3"),
        ];

    public static IEnumerable<Comparison> Errors(Effort effort) =>
        effort == Effort.Full ? [.. InSpace(128), .. InTime(Table5.Length)] : [.. InSpace(64), .. InTime(3)];

    /// <summary>The paper has only figures, in which the exponent over the whole run is negative.</summary>
    public static IEnumerable<Comparison> Predictability(Effort effort)
    {
        int cells = effort == Effort.Full ? 32 : 16;
        foreach (string rayleigh in (string[])["1e2", "1e3", "1e4"])
        {
            Trial trial = ZhangHou.Manufactured.AtRayleigh(rayleigh).OnCells(cells, cells)
                .With("", [.. BredPair, "time.end=0.5"]);
            foreach (Observable exponent in Exponents)
                yield return exponent.Of(trial).Against(Expected.Negative(Paper));
        }
    }

    private static Comparison[] Window(
        string rayleigh, int cells, string u, Expected v, string nusselt, params string[] settings)
    {
        Trial trial = SideHeated.Square.AtRayleigh(rayleigh).OnCells(cells, cells)
            .With("", [.. BredPair, .. SideHeated.MarchToSteadyState, .. settings]);
        return
        [
            SideHeated.HorizontalMax.Of(trial).Against(Table(1, u, StoppingTolerance)),
            SideHeated.VerticalMax.Of(trial).Against(v),
            SideHeated.NusseltGradient.Of(trial).Against(Table(3, nusselt, StoppingTolerance)),
        ];
    }

    /// <summary>
    /// The errors of table 4 belong to the paper's Delaunay meshes, so only the orders can be compared.
    /// </summary>
    private static IEnumerable<Comparison> InSpace(int cells)
    {
        Trial trial = ScaledPair.With("step 1e-4", "time.step=1e-4", "time.end=1e-3");
        Trial coarse = trial.OnCells(cells / 2, cells / 2);
        Trial fine = trial.OnCells(cells, cells);
        (Observable Error, int Order)[] orders =
            [
                (VelocityL2, 3), (VelocityH1, 2), (TemperatureL2, 3), (Observable.ErrorH1("temperature"), 2),
                (PressureL2, 2),
            ];
        return orders.Select(
            row => row.Error.Order(coarse, fine).Against(Expected.Order(row.Order, source: $"{Paper}, table 4")));
    }

    private static IEnumerable<Comparison> InTime(int rows)
    {
        Trial fine = ScaledPair.OnCells(64, 64).With("", "time.end=1");
        Trial[] trials =
            [.. Table5.Take(rows).Select(row => fine.With($"step 1/{row.Steps}").WithStep(1.0 / row.Steps))];
        for (int i = 0; i < rows; i++)
        {
            yield return VelocityL2.Of(trials[i]).Against(Table(5, Table5[i].VelocityL2, VelocityTolerance));
            yield return VelocityH1.Of(trials[i]).Against(Table(5, Table5[i].VelocityH1, GradientTolerance));
            yield return PressureL2.Of(trials[i]).Against(Table(5, Table5[i].Pressure, PressureTolerance));
        }
        foreach (Observable error in (Observable[])[VelocityL2, VelocityH1, TemperatureL2, PressureL2])
            yield return error.Order(trials[^2], trials[^1]).Against(Expected.Order(1, source: $"{Paper}, table 5"));
    }

    private static Expected Table(int table, string printed, double relative) =>
        Expected.Published($"{Paper}, table {table}", printed, relative);
}
