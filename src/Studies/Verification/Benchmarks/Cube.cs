namespace Plume.Studies;

/// <summary>The side-heated cube with insulated no-slip walls.</summary>
internal static class Cube
{
    private static readonly Trial Box = new("", """
        physics = { rayleigh = 1e4, prandtl = 0.71 }
        boundary.left.temperature = 0.5
        boundary.right.temperature = -0.5
        """);

    /// <summary>
    /// At Ra 1e3, graded and uniform meshes converge to 1.0711, which is 0.1% above the published value.
    /// </summary>
    public static IEnumerable<Comparison> Comparisons(Effort effort) => effort == Effort.Full
        ?
        [
            At("1e3", 16, "1.0700", 1.2e-3), At("1e4", 16, "2.0542", 5e-4), At("1e5", 20, "4.3371", 5e-4),
            At("1e6", 24, "8.6407", 1e-3),
        ]
        : [At("1e3", 8, "1.0700", 2e-3), At("1e4", 10, "2.0542", 2e-3), At("1e5", 12, "4.3371", 2e-3)];

    private static Comparison At(string rayleigh, int cells, string nusselt, double relative) => SideHeated.Nusselt
        .Of(Box.AtRayleigh(rayleigh).OnCells(cells, cells, cells).With("", "mesh.grading=0.7"))
        .Against(Expected.Published("Tric et al. 2000", nusselt, relative));
}
