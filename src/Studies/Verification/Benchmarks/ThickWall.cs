namespace Plume.Studies;

/// <summary>
/// Conduction through two layers in series. The elements hold the solution, so only the solver's tolerance remains.
/// </summary>
internal static class ThickWall
{
    private const double Thickness = 0.2, Tolerance = 1e-7;

    private static readonly Trial Layers = new("", """
        physics = { rayleigh = 0, prandtl = 0.7 }
        mesh = { size = [1.2, 1], cells = [12, 10] }
        solid.wall.box = [[1, 0], [1.2, 1]]
        boundary.left.temperature = 0
        boundary.right.temperature = 1
        probes.interface = [1, 0.37]
        """);

    public static IEnumerable<Comparison> Comparisons(Effort _) => [.. With(5, 0), .. With(0.01, 0), .. With(5, 50)];

    private static Comparison[] With(double conductivity, double source)
    {
        string k = FormattableString.Invariant($"{conductivity}"), g = FormattableString.Invariant($"{source}");
        Trial trial =
            Layers.With($"conductivity {k}, source {g}", $"solid.wall.conductivity={k}", $"solid.wall.heat_source={g}");
        double flux = (conductivity + source * Thickness * Thickness / 2) / (conductivity + Thickness);
        return
        [
            (Observable.Nusselt("left") with { Name = "Nu of the fluid's side" }).Of(trial)
                .Against(Expected.Exact(flux, Tolerance)),
            (Observable.Nusselt("right") with { Name = "Nu of the solid's side" }).Of(trial)
                .Against(Expected.Exact(Math.Abs(flux - source * Thickness), Tolerance)),
            Observable.Temperature("interface").Of(trial).Against(Expected.Exact(flux, Tolerance)),
        ];
    }
}
