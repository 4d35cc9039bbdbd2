namespace Plume.Studies;

/// <summary>
/// Zhang and Hou, The Crank-Nicolson extrapolation stabilized finite element method for natural convection problem.
/// </summary>
internal static class ZhangHou
{
    /// <summary>Example 1. Fiordilino and Khankan use it too, with a scale for each member.</summary>
    public static readonly Trial Manufactured = new("", """
        parameters.scale = 1
        method.form = "plain"
        physics = { rayleigh = 100, prandtl = 1 }
        [exact]
        velocity = ["scale*10*x^2*(x-1)^2*y*(y-1)*(2*y-1)*cos(t)", "-scale*10*x*(x-1)*(2*x-1)*y^2*(y-1)^2*cos(t)"]
        pressure = "scale*10*(2*x-1)*(2*y-1)*cos(t)"
        temperature = "scale*(10*x^2*(x-1)^2*y*(y-1)*(2*y-1) - 10*x*(x-1)*(2*x-1)*y^2*(y-1)^2)*cos(t)"
        """);

    private const string ReadsLow =
        "The paper's L² errors are up to 12% below the exactly integrated ones, as a rule of low degree makes them.";

    private const string Unconverged =
        "At Ra 1e7 the paper's values are not converged, and Plume's differ by up to 1%.";

    private const double VelocityL2Tolerance = 0.14, TemperatureL2Tolerance = 0.05, H1Tolerance = 3e-3;

    private static readonly ErrorRow[] Cnsle =
    [
        new(4, "1.66806e-3", "1.49995e-2", "9.22881e-4", "8.69632e-3"),
        new(8, "1.94755e-4", "4.02588e-3", "1.1998e-4", "2.40038e-3"),
        new(16, "2.3595e-5", "1.03018e-3", "1.49476e-5", "6.15762e-4"),
        new(32, "2.93692e-6", "2.59323e-4", "1.86956e-6", "1.54998e-4"),
        new(64, "3.69237e-7", "6.49529e-5", "2.37001e-7", "3.88187e-5"),
    ];

    /// <summary>Tables 3 and 4 differ from 1 and 2 in one column only.</summary>
    private static readonly ErrorRow[] Cns =
    [
        .. Cnsle.Zip(["1.66784e-3", "1.94742e-4", "2.35941e-5", "2.93687e-6", "3.69237e-7"],
            (row, error) => row with { VelocityL2 = error }),
    ];

    /// <summary>The paper's values are not converged, least of all at Ra 1e7.</summary>
    private static readonly CavityRow[] Cavities =
    [
        new("1e4", "19.6221", "16.1825", "2.24511", Tolerance: 3e-3, Step: 2e-3),
        new("1e5", "68.4791", "34.7359", "4.52572", Tolerance: 3e-3, Step: 5e-4),
        new("1e6", "220.444", "64.8122", "8.87446", Tolerance: 3e-3, Step: null),
        new("1e7", "695.416", "146.914", "16.9603", Tolerance: 1.5e-2, Step: null, Unconverged),
    ];

    public static IEnumerable<Comparison> Errors(Effort effort)
    {
        int rows = effort == Effort.Full ? 5 : 4;
        return
        [
            .. Cnsle.Take(rows).SelectMany(row => Errors("cnsle", 1, row)),
            .. Cns.Take(rows).SelectMany(row => Errors("cns", 3, row)),
        ];
    }

    /// <summary>
    /// A steady state of cnsle solves the steady equations, so only the full set takes the time to march there.
    /// </summary>
    public static IEnumerable<Comparison> HeatedCavity(Effort effort)
    {
        foreach (CavityRow row in Cavities)
        {
            Trial trial = SideHeated.PlainSquare.AtRayleigh(row.Rayleigh);
            trial = effort == Effort.Full && row.Step is double step
                ? trial.With("cnsle", ["time.scheme=cnsle", .. SideHeated.MarchToSteadyState]).WithStep(step)
                : trial.With("steady");
            yield return SideHeated.VerticalMax.Of(trial).Against(Table(5, row.V, row.Tolerance, row.Deviation));
            yield return SideHeated.HorizontalMax.Of(trial).Against(Table(6, row.U, row.Tolerance, row.Deviation));
            yield return SideHeated.NusseltGradient.Of(trial)
                .Against(Table(7, row.Nusselt, row.Tolerance, row.Deviation));
        }
    }

    private static Comparison[] Errors(string scheme, int firstTable, ErrorRow row)
    {
        // The paper says only that μ is of order 1. The rates in its last rows are those of μh = 1/(2n), and our h is
        // √2/n.
        Trial trial = Manufactured.With(scheme, $"time.scheme={scheme}", "time.end=0.1", "time.mu=0.3536")
            .OnCells(row.Cells, row.Cells).WithStep(0.1 / row.Cells);
        return
        [
            Observable.ErrorL2("velocity").Of(trial)
                .Against(Table(firstTable, row.VelocityL2, VelocityL2Tolerance, ReadsLow)),
            Observable.ErrorL2H1("velocity").Of(trial).Against(Table(firstTable, row.VelocityH1, H1Tolerance)),
            Observable.ErrorL2("temperature").Of(trial)
                .Against(Table(firstTable + 1, row.TemperatureL2, TemperatureL2Tolerance, ReadsLow)),
            Observable.ErrorL2H1("temperature").Of(trial)
                .Against(Table(firstTable + 1, row.TemperatureH1, H1Tolerance)),
        ];
    }

    private static Expected Table(int table, string printed, double relative, string? deviation = null) =>
        Expected.Published($"Zhang & Hou, table {table}", printed, relative) with { Deviation = deviation };

    private sealed record ErrorRow(
        int Cells, string VelocityL2, string VelocityH1, string TemperatureL2, string TemperatureH1);

    /// <param name="Step">
    /// One with which cnsle settles; the paper's 0.1 does not. Null where that takes too many steps.
    /// </param>
    private sealed record CavityRow(
        string Rayleigh, string V, string U, string Nusselt, double Tolerance, double? Step, string? Deviation = null);
}
