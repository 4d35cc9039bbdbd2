namespace Plume.Studies;

internal static class Blankenbach
{
    private const string Source = "Blankenbach et al. 1989";

    private static readonly Trial Box = new("", """
        physics = { rayleigh = 1e4, prandtl = inf }
        initial.temperature = "1 - y + 0.1*cos(pi*x)*sin(pi*y)"
        [boundary]
        bottom = { temperature = 1, velocity = "free-slip" }
        top = { temperature = 0, velocity = "free-slip" }
        left.velocity = "free-slip"
        right.velocity = "free-slip"
        """);

    public static IEnumerable<Comparison> Comparisons(Effort effort) =>
    [
        .. Case1a(Box, effort),
        .. Isoviscous(Box.With("1b", "physics.rayleigh=1e5", "mesh.grading=0.7"), effort, "10.534095", "193.21454"),
        .. Isoviscous(Box.With("1c", "physics.rayleigh=1e6", "mesh.grading=0.8"), effort, "21.972465", "833.98977"),
        .. Case2a(Box, effort),
    ];

    public static IEnumerable<Comparison> ByUzawa(Effort effort)
    {
        Trial box = Box.With("", "solver.linear=uzawa");
        return [.. Case1a(box, effort), .. effort == Effort.Full ? Case2a(box, Effort.Quick) : []];
    }

    private static Comparison[] Case1a(Trial box, Effort effort) =>
        Isoviscous(box.With("1a", "mesh.grading=0.6"), effort, "4.884409", "42.864947");

    private static Comparison[] Case2a(Trial box, Effort effort)
    {
        (int cells, double relative) = effort == Effort.Full ? (96, 1e-5) : (48, 5e-5);
        return Case(
            box.With("2a", "physics.viscosity=exp(-log(1000)*T)", "mesh.grading=0.6"), cells, "10.0660", "480.4334",
            relative);
    }

    private static Comparison[] Isoviscous(Trial box, Effort effort, string nusselt, string velocity)
    {
        // The published values are extrapolations, whose last digit is uncertain. On the full set's meshes that is the
        // larger error.
        (int cells, double relative) = effort == Effort.Full ? (128, 3e-7) : (64, 2e-6);
        return Case(box, cells, nusselt, velocity, relative);
    }

    private static Comparison[] Case(Trial box, int cells, string nusselt, string velocity, double relative)
    {
        Trial trial = box.OnCells(cells, cells);
        return
        [
            Observable.Nusselt("top").Of(trial).Against(Expected.Published(Source, nusselt, relative)),
            Observable.VelocityRms.Of(trial).Against(Expected.Published(Source, velocity, relative)),
        ];
    }
}
