namespace Plume.Studies;

/// <summary>The side-heated cube with insulated no-slip walls.</summary>
internal static class Cube
{
    private static readonly Trial Box = new("", """
        physics = { rayleigh = 1e4, prandtl = 0.71 }
        boundary.left.temperature = 0.5
        boundary.right.temperature = -0.5
        """);

    private const string Tric = "Tric et al. 2000", Spectral = "spectral solution";

    private const string TricIsLow =
        "Tric's values at Ra 1e3 and 1e4 lie 0.1% and 0.04% below a spectral solution, to which Plume converges.";

    /// <summary>The shares are for the mesh.</summary>
    public static IEnumerable<Comparison> Comparisons(Effort effort) => effort == Effort.Full
        ?
        [
            .. Disputed("1e3", 16, "1.0710871", "1.0700", 1e-4), .. Disputed("1e4", 16, "2.055108", "2.0542", 1e-4),
            Nusselt("1e5", 20).Against(Expected.Published(Tric, "4.3371", 5e-4)),
            Nusselt("1e6", 24).Against(Expected.Published(Tric, "8.6407", 1e-3)),
        ]
        :
        [
            .. Disputed("1e3", 8, "1.0710871", "1.0700", 1e-3), .. Disputed("1e4", 10, "2.055108", "2.0542", 1e-3),
            Nusselt("1e5", 12).Against(Expected.Published(Tric, "4.3371", 2e-3)),
        ];

    private static Comparison[] Disputed(string rayleigh, int cells, string spectral, string tric, double relative)
    {
        Measurement nusselt = Nusselt(rayleigh, cells);
        return
        [
            nusselt.Against(Expected.Published(Spectral, spectral, relative)),
            (nusselt with { Quantity = "Nu as published" })
                .Against(Expected.Published(Tric, tric, relative + 1e-3) with { Deviation = TricIsLow }),
        ];
    }

    private static Measurement Nusselt(string rayleigh, int cells) =>
        SideHeated.Nusselt.Of(Box.AtRayleigh(rayleigh).OnCells(cells, cells, cells).With("", "mesh.grading=0.7"));
}
