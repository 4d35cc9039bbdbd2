namespace Plume.Formats.Verification.Benchmarks;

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

    public static IEnumerable<Comparison> Comparisons(Effort effort)
    {
        // The published values are extrapolations, whose last digit is uncertain. On the full set's meshes that is the larger error.
        (int cells, double share) = effort == Effort.Full ? (128, 3e-7) : (64, 2e-6);
        (int viscousCells, double viscousShare) = effort == Effort.Full ? (96, 1e-5) : (48, 5e-5);
        Trial viscous = Box.With("2a", "physics.viscosity=exp(-log(1000)*T)", "mesh.grading=0.6");
        return
        [
            .. Case(Box.With("1a", "mesh.grading=0.6"), cells, "4.884409", "42.864947", share),
            .. Case(Box.With("1b", "physics.rayleigh=1e5", "mesh.grading=0.7"), cells, "10.534095", "193.21454", share),
            .. Case(Box.With("1c", "physics.rayleigh=1e6", "mesh.grading=0.8"), cells, "21.972465", "833.98977", share),
            .. Case(viscous, viscousCells, "10.0660", "480.4334", viscousShare),
        ];
    }

    private static Comparison[] Case(Trial box, int cells, string nusselt, string velocity, double share)
    {
        Trial trial = box.OnCells(cells, cells);
        return
        [
            Quantity.Nusselt("top").Of(trial).Against(Expected.Published(Source, nusselt, share)),
            Quantity.VelocityRms.Of(trial).Against(Expected.Published(Source, velocity, share)),
        ];
    }
}
