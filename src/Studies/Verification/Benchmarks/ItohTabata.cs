namespace Plume.Studies;

/// <summary>
/// Itoh and Tabata, A finite element analysis for a thermal convection problem with the infinite Prandtl number.
/// </summary>
internal static class ItohTabata
{
    /// <summary>Their velocity and pressure are these divided by Ra.</summary>
    private static readonly Trial Sample = new("", """
        physics = { rayleigh = 100, prandtl = inf }
        mesh = { origin = [-1, -1], size = [2, 2] }
        method = { form = "plain", temperature_degree = 1 }
        time = { scheme = "bdf1-linear", end = 3.2 }
        [exact]
        velocity = ["40*t^2*(x^2-1)^2*y*(y^2-1)", "-40*t^2*x*(x^2-1)*(y^2-1)^2"]
        pressure = "t^2*(48*x^5*y - 320*x^3*y + 400*x*y + 160*x^3*y^3 - 160*x*y^3)"
        temperature = "t^2*(0.48*x^5 - 4.8*x^3 + 8*x + 9.6*x^3*y^2 - 14.4*x*y^2 + 2.4*x*y^4)"
        """);

    public static IEnumerable<Comparison> Comparisons(Effort _) =>
        [.. Slopes("step h^2", power: 2, 1.944, 1.946, 1.939), .. Slopes("step h", power: 1, 0.942, 1.041, 1.016)];

    /// <summary>Between the paper's cases C and D. Its slopes lie up to 0.06 from the orders that it proves.</summary>
    private static IEnumerable<Comparison> Slopes(string label, int power, params double[] published)
    {
        Trial On(int cells) =>
            Sample.With(label).OnCells(cells, cells).WithStep(Math.Pow(2 * Math.Sqrt(2) / cells, power));
        Trial coarse = On(20), fine = On(40);
        Observable[] errors =
            [Observable.ErrorH1("velocity"), Observable.ErrorL2("pressure"), Observable.ErrorL2("temperature")];
        return errors.Zip(
            published, (error, slope) =>
                error.Order(coarse, fine).Against(Expected.Order(slope, source: "Itoh & Tabata")));
    }
}
