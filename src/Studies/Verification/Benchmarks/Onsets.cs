namespace Plume.Studies;

/// <summary>Published onsets, by the search of <c>plume onset</c>.</summary>
internal static class Onsets
{
    private static readonly Trial Floor = new("", """
        physics = { rayleigh = 1000, prandtl = 0.71 }
        boundary.bottom.temperature = 1
        boundary.top.temperature = 0
        """);

    private static readonly Trial Tall = new("8:1 cavity", """
        physics = { rayleigh = 2e5, prandtl = 0.71 }
        mesh = { size = [1, 8], grading = [0.7, 0.6] }
        boundary.left.temperature = 0.5
        boundary.right.temperature = -0.5
        """);

    private static readonly Observable Rayleigh = new("critical Ra", Quantities.Rayleigh);

    public static IEnumerable<Comparison> Comparisons(Effort effort)
    {
        const string Layers = "Chandrasekhar 1961", Squares = "a Galerkin solver";

        // An eigenvalue is of fourth order in h.
        (int cells, double relative) = effort == Effort.Full ? (32, 2.5e-5) : (16, 4e-4);
        Trial Layer(string name, double waveNumber, params string[] walls) => Floor
            .With(name, [FormattableString.Invariant($"mesh.size=[{Math.Tau / waveNumber},1]"), .. walls])
            .With("", "mesh.periodic=['x']").OnCells(2 * cells, cells);
        Trial square = Floor.With("", "mesh.grading=0.4");
        (Trial Trial, string Source, string Printed)[] rows =
        [
            (Layer("layer, no slip", 3.1163), Layers, "1707.762"),
            (Layer(
                "layer, free slip", Math.PI / Math.Sqrt(2), "boundary.bottom.velocity=free-slip",
                "boundary.top.velocity=free-slip"), Layers, "657.511"),
            (square.With("square, insulated").OnCells(cells, cells), Squares, "2585.02"),
            (square.With("square, conducting", "boundary.left.temperature=1 - y", "boundary.right.temperature=1 - y")
                .OnCells(cells, cells), Squares, "5011.71"),
        ];
        foreach ((Trial trial, string source, string printed) in rows)
        {
            yield return Rayleigh.Of(trial.OnsetBetween("500", "8000"))
                .Against(Expected.Published(source, printed, relative));
        }

        if (effort == Effort.Quick)
            yield break;

        yield return Rayleigh.Of(square.With("cube").OnCells(10, 10, 10).OnsetBetween("2000", "6000"))
            .Against(Expected.Published("Puigjaner et al.", "3389", 5e-3));
        const string Hopf = "Le Quere, in Christon et al. 2002";
        Trial tall = Tall.OnCells(28, 140).OnsetBetween("2e5", "4e5");
        Observable period = new(
            "period", summary => Math.Sqrt(0.71 * summary[Quantities.Rayleigh]) / summary[Quantities.Frequency]);
        yield return Rayleigh.Of(tall).Against(Expected.Published(Hopf, "306191.6", 5e-3));
        yield return period.Of(tall).Against(Expected.Published(Hopf, "3.6763464", 5e-3));
    }
}
