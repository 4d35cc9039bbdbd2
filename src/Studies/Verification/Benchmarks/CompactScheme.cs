namespace Plume.Studies;

/// <summary>Wang, Liu and Johnston's theorems, and the square cavity by their scheme.</summary>
internal static class CompactScheme
{
    /// <summary>The cells are not square and gravity is tilted. The walls' data vary along them and in time.</summary>
    public static readonly Trial Manufactured = new("", """
        physics = { rayleigh = 100, prandtl = 0.7, gravity = [0.3, -1] }
        mesh.size = [1.5, 1]
        method.element = "compact4"
        time.end = 0.02
        [exact]
        velocity = ["15*sin(pi*x/1.5)^2*sin(2*pi*y)*cos(20*t)", "-10*sin(2*pi*x/1.5)*sin(pi*y)^2*cos(20*t)"]
        pressure = "100*cos(pi*x)*cos(2*y)*cos(9*t)"
        temperature = "sin(2*x + 1)*cos(2*y + 10*t) + x*y"
        """);

    private const string Hortmann = "Hortmann et al. 1990";

    public static IEnumerable<Comparison> Orders(Effort effort)
    {
        int scale = effort == Effort.Full ? 2 : 1;
        string[] Flux(params string[] walls) => Array.ConvertAll(walls, wall => $"boundary.{wall}.heat_flux=exact");
        (Trial Trial, string Source)[] studies =
        [
            (Manufactured.With("fixed walls"), "theory"),
            (Manufactured.With(
                "fixed, long formulae", "method.wall_vorticity=four-point",
                "method.wall_ghost=three-point"), "Theorem 1.1"),
            (Manufactured.With(
                "flux walls", ["method.wall_vorticity=four-point", .. Flux("left", "right", "bottom", "top")]),
                "Theorem 1.2"),
            (Manufactured.With("both kinds", Flux("left", "top")), "theory"),
        ];
        foreach ((Trial trial, string source) in studies)
        {
            Trial coarse = trial.OnCells(25 * scale, 21 * scale);
            Trial fine = trial.OnCells(50 * scale, 42 * scale);
            foreach (string field in (string[])["velocity", "temperature"])
                yield return Observable.ErrorL2(field).Order(coarse, fine).Against(Expected.Order(4, source: source));
        }
    }

    public static IEnumerable<Comparison> SquareCavity(Effort effort)
    {
        bool full = effort == Effort.Full;
        return
        [
            .. At("1e4", full ? 96 : 64, "2.24475", "16.180", "19.63"),
            .. At("1e5", full ? 128 : 80, "4.52164", "34.740", "68.64"),
        ];
    }

    private static Comparison[] At(string rayleigh, int cells, string nusselt, string u, string v)
    {
        Trial trial = SideHeated.Square.AtRayleigh(rayleigh).OnCells(cells, cells).With("", "method.element=compact4");
        return
        [
            SideHeated.Nusselt.Of(trial).Against(Expected.Published(Hortmann, nusselt, 5e-5)),
            SideHeated.HorizontalMax.Of(trial).Against(Expected.Published(Hortmann, u, 1e-3)),
            SideHeated.VerticalMax.Of(trial).Against(Expected.Published(Hortmann, v, 1e-3)),
        ];
    }
}
