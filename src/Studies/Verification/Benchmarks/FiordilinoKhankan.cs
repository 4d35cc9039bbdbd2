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

    private const string Vertical =
        "Table 2 is headed horizontal velocity, but holds the vertical one, with which it is compared.";

    private const string TooSlow =
        "Table 2 holds the vertical velocity, and at Ra 1e6 it is 2% below the converged 220.47 of the same mesh.";

    private const string Delaunay = "The paper's meshes are Delaunay, and have other errors in space than a box's.";

    private const string Unreproduced =
        "The temperature errors of table 5 are not reproduced. "
        + "In L² Plume's are 20 to 38% smaller, for no known cause; "
        + "in H¹ the error of the mesh adds to that of the step.";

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

    private static readonly Observable TemperatureH1 = Observable.ErrorH1("temperature");

    /// <summary>By cells a side, and by steps: u in L² and H¹, T in both, and p in L².</summary>
    private static readonly (int Count, string[] Errors)[] Table4 =
    [
        (64, ["8.67e-7", "2.70e-4", "8.13e-8", "3.01e-5", "2.70e-4"]),
        (128, ["1.06e-7", "6.63e-5", "9.56e-9", "7.08e-6", "6.58e-5"]),
    ], Table5 =
    [
        (4, ["0.00698068", "0.0524076", "1.12e-4", "0.000798053", "0.122182"]),
        (8, ["0.0036989", "0.0277725", "6.78e-5", "4.81e-4", "0.0647005"]),
        (16, ["0.001898", "0.0142518", "3.66e-5", "2.60e-4", "0.0331928"]),
        (32, ["9.61e-4", "0.00721454", "1.89e-5", "1.35e-4", "0.0168049"]),
        (64, ["4.83e-4", "0.00363088", "9.62e-6", "7.02e-5", "0.00846082"]),
        (128, ["2.42e-4", "0.00182511", "4.85e-6", "3.81e-5", "0.0042531"]),
    ];

    public static IEnumerable<Comparison> DoublePane(Effort effort) => effort == Effort.Quick
        ? Window("1e4", 32, "16.18", Table(2, "19.60", StoppingTolerance, Vertical), "2.24")
        :
        [
            .. Window("1e4", 64, "16.18", Table(2, "19.60", StoppingTolerance, Vertical), "2.24"),
            .. Window("1e5", 64, "34.72", Table(2, "68.53", StoppingTolerance, Vertical), "4.52"),
            // How often the step halves depends on the random draw: start at the paper's last step, with a pair small
            // enough to keep it.
            .. Window(
                "1e6", 64, "64.80", Table(2, "215.96", 0.021 + StoppingTolerance, TooSlow), "8.87", "time.step=1.25e-4",
                "ensemble.amplitude=1e-3"),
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
        Trial trial = SideHeated.PlainSquare.AtRayleigh(rayleigh).OnCells(cells, cells)
            .With("", [.. BredPair, .. SideHeated.MarchToSteadyState, .. settings]);
        return
        [
            SideHeated.HorizontalMax.Of(trial).Against(Table(1, u, StoppingTolerance)),
            SideHeated.VerticalMax.Of(trial).Against(v),
            SideHeated.NusseltGradient.Of(trial).Against(Table(3, nusselt, StoppingTolerance)),
        ];
    }

    private static IEnumerable<Comparison> InSpace(int cells)
    {
        Trial trial = ScaledPair.With("step 1e-4", "time.step=1e-4", "time.end=1e-3");
        Trial coarse = trial.OnCells(cells / 2, cells / 2);
        Trial fine = trial.OnCells(cells, cells);
        (Observable Error, int Order)[] orders =
            [(VelocityL2, 3), (VelocityH1, 2), (TemperatureL2, 3), (TemperatureH1, 2), (PressureL2, 2)];
        return orders.Zip(Table4.Single(row => row.Count == cells).Errors).SelectMany(pair => new[]
        {
            pair.First.Error.Order(coarse, fine).Against(Expected.Order(pair.First.Order, source: $"{Paper}, table 4")),
            pair.First.Error.Of(fine).Against(Size(4, pair.Second, Delaunay)),
        });
    }

    private static IEnumerable<Comparison> InTime(int rows)
    {
        Trial fine = ScaledPair.OnCells(64, 64).With("", "time.end=1");
        Trial[] trials =
            [.. Table5.Take(rows).Select(row => fine.With($"step 1/{row.Count}").WithStep(1.0 / row.Count))];
        for (int i = 0; i < rows; i++)
        {
            string[] printed = Table5[i].Errors;
            yield return VelocityL2.Of(trials[i]).Against(Table(5, printed[0], VelocityTolerance));
            yield return VelocityH1.Of(trials[i]).Against(Table(5, printed[1], GradientTolerance, Delaunay));
            yield return TemperatureL2.Of(trials[i]).Against(Table(5, printed[2], 0.4, Unreproduced));
            yield return TemperatureH1.Of(trials[i]).Against(Size(5, printed[3], Unreproduced));
            yield return PressureL2.Of(trials[i]).Against(Table(5, printed[4], PressureTolerance, Delaunay));
        }
        foreach (Observable error in (Observable[])[VelocityL2, VelocityH1, TemperatureL2, PressureL2])
            yield return error.Order(trials[^2], trials[^1]).Against(Expected.Order(1, source: $"{Paper}, table 5"));
    }

    /// <summary>For an error that depends on the mesh, and only has to be of the same order of magnitude.</summary>
    private static Expected Size(int table, string printed, string deviation)
    {
        Expected published = Table(table, printed, 0, deviation);
        return published with { Lowest = published.Value / 10, Highest = 10 * published.Value };
    }

    private static Expected Table(int table, string printed, double relative, string? deviation = null) =>
        Expected.Published($"{Paper}, table {table}", printed, relative) with { Deviation = deviation };
}
