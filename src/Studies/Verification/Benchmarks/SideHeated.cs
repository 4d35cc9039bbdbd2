namespace Plume.Studies;

internal static class SideHeated
{
    public static readonly Trial Square = new("", """
        physics = { rayleigh = 1e4, prandtl = 0.71 }
        mesh.cells = [64, 64]
        boundary.left.temperature = 1
        boundary.right.temperature = 0
        line.vertical = { from = [0.5, 0], to = [0.5, 1] }
        line.horizontal = { from = [0, 0.5], to = [1, 0.5] }
        """);

    /// <summary>In the weak form of the papers.</summary>
    public static readonly Trial PlainSquare = Square.With("", "method.form=plain");

    /// <summary>
    /// The start of both Zhang and Hou, and Fiordilino and Khankan. Their rule of a change under 1e-5 in a step stops
    /// at about this distance from the steady state.
    /// </summary>
    public static readonly string[] MarchToSteadyState =
        ["initial={ temperature = 1, velocity = [1, 1] }", "time.until_steady=1e-3", "time.end=1"];

    public static readonly Observable Nusselt = Observable.Nusselt("left"),
        NusseltGradient = Observable.NusseltGradient("left"),
        HorizontalMax = Observable.VelocityMax("vertical", 0), VerticalMax = Observable.VelocityMax("horizontal", 1);

    private const string DeVahlDavis = "de Vahl Davis 1983", Hortmann = "Hortmann et al. 1990";
    private const string LeQuere = "Le Quere 1991";

    /// <summary>
    /// Hortmann's velocities are good to 0.1%. The wall gradient is second order in h, and the heat flow fourth.
    /// </summary>
    private const double NusseltTolerance = 5e-5, GradientTolerance = 1e-3, VelocityTolerance = 1e-3;

    public static IEnumerable<Comparison> Comparisons(Effort effort)
    {
        bool full = effort == Effort.Full;
        return
        [
            .. At("1e3", full ? 64 : 32, DeVahlDavis, "1.118", "3.649", "3.697"),
            .. At("1e4", full ? 64 : 32, Hortmann, "2.24475", "16.180", "19.63"),
            .. At("1e5", full ? 96 : 48, Hortmann, "4.52164", "34.740", "68.64"),
            .. At("1e6", full ? 96 : 64, Hortmann, "8.82513", "64.837", "220.46"),
            .. At("1e7", full ? 96 : 64, LeQuere, "16.523", "148.58", "699.2"),
            // On 96 cells the horizontal maximum still carries a mesh error of 0.25%.
            .. At("1e8", full ? 128 : 96, LeQuere, "30.225", "321.9", "2222", full ? VelocityTolerance : 3e-3),
        ];
    }

    private static Comparison[] At(
        string rayleigh, int cells, string source, string nusselt, string u, string v,
        double horizontalTolerance = VelocityTolerance)
    {
        // Ra 1e8 is so near the onset of oscillation that the test of stability would take most of the time.
        Trial trial =
            Square.AtRayleigh(rayleigh).OnCells(cells, cells).With("", "mesh.grading=0.8", "solver.unstable=ignore");
        return
        [
            Nusselt.Of(trial).Against(Expected.Published(source, nusselt, NusseltTolerance)),
            NusseltGradient.Of(trial).Against(Expected.Published(source, nusselt, GradientTolerance)),
            HorizontalMax.Of(trial).Against(Expected.Published(source, u, horizontalTolerance)),
            VerticalMax.Of(trial).Against(Expected.Published(source, v, VelocityTolerance)),
        ];
    }
}
