namespace Plume.Studies;

/// <summary>Two crossed sets of rolls. Plain rolls are steady too, so the first guess must choose.</summary>
internal static class Busse
{
    private const string Source = "Busse et al. 1994";

    private static readonly Trial Box = new("1a", """
        physics = { rayleigh = 3e4, prandtl = inf }
        mesh = { size = [1.0079, 0.6283, 1], grading = [0, 0, 0.5] }
        initial.temperature = "1 - z + 0.2*(cos(pi*x/1.0079) + cos(pi*y/0.6283))*sin(pi*z)"
        [boundary]
        bottom.temperature = 1
        top.temperature = 0
        left.velocity = "free-slip"
        right.velocity = "free-slip"
        front.velocity = "free-slip"
        back.velocity = "free-slip"
        """);

    public static IEnumerable<Comparison> Comparisons(Effort effort)
    {
        (Trial trial, double relative) =
            effort == Effort.Full ? (Box.OnCells(20, 12, 24), 1e-4) : (Box.OnCells(10, 6, 12), 1e-3);
        return
        [
            Observable.Nusselt("top").Of(trial).Against(Expected.Published(Source, "3.5374", relative)),
            Observable.VelocityRms.Of(trial).Against(Expected.Published(Source, "40.999", relative)),
        ];
    }
}
