namespace Plume.Studies;

/// <summary>Orders of convergence on manufactured solutions.</summary>
internal static class Orders
{
    private const string LinearTemperature = "method.temperature_degree=1", Supg = "method.stabilization=supg";

    /// <summary>The degrees are those of the polynomials that each space holds in full.</summary>
    private static readonly Variant[] Variants =
    [
        new("Taylor-Hood", VelocityDegree: 2, TemperatureDegree: 2),
        new("P1 temperature", 2, 1, LinearTemperature),
        new("MINI", 1, 1, "method.element=mini"),
        new("SUPG", 2, 2, Supg),
        new("SUPG with P1", 2, 1, Supg, LinearTemperature),
        new("infinite Pr", 2, 2, "physics.prandtl=inf"),
    ];

    private static readonly (string Name, int Order, bool HasMu)[] Schemes =
    [
        ("bdf1-linear", 1, false), ("bdf1", 1, false), ("bdf2-linear", 2, false), ("bdf2", 2, false),
        ("cnsle", 2, true), ("cns", 2, true),
    ];

    /// <summary>At the default tolerance the solver's error would rival that of the finest mesh.</summary>
    private static readonly Trial Steady = new("", """
        physics = { rayleigh = 100, prandtl = 0.7 }
        solver.tolerance = 1e-11
        [exact]
        velocity = ["10*sin(pi*x)^2*sin(2*pi*y)", "-10*sin(2*pi*x)*sin(pi*y)^2"]
        pressure = "100*cos(pi*x)*cos(pi*y)"
        temperature = "sin(pi*x)*cos(2*y) + x*y"
        """);

    /// <summary>Its waves are long, so that the orders show on the few cells that three dimensions allow.</summary>
    private static readonly Trial Spatial = new("", """
        physics = { rayleigh = 10, prandtl = 0.7 }
        solver = { linear = "multigrid", tolerance = 1e-10 }
        [exact]
        velocity = ["sin(2*z) + cos(2*y)", "sin(2*x) + cos(2*z)", "sin(2*y) + cos(2*x)"]
        pressure = "cos(2*x)*cos(2*y)*cos(2*z)"
        temperature = "sin(2*x)*cos(y + z) + x*y*z"
        """);

    /// <summary>
    /// Every element holds this solution while bend is 0, so the whole error is the scheme's. The box is large so that
    /// diffusion is slow beside a step. The μh term vanishes on linear fields, and needs the bend.
    /// </summary>
    private static readonly Trial Transient = new("", """
        parameters.bend = 0
        method.form = "plain"
        physics = { rayleigh = 0.1, prandtl = 0.7 }
        mesh = { origin = [-4, -4], size = [8, 8], cells = [4, 4] }
        time.end = 1
        solver.tolerance = 1e-11
        [exact]
        velocity = ["(x + 2*y + bend*y^2)*exp(-t)/8", "(bend*x^2 - x - y)*exp(-t)/8"]
        pressure = "(x + y)*cos(t)"
        temperature = "(x - 2*y + bend*x^2)*(sin(t) + cos(t))"
        """);

    private static readonly Observable Velocity = Observable.ErrorL2("velocity");
    private static readonly Observable Temperature = Observable.ErrorL2("temperature");

    public static IEnumerable<Comparison> InSpace(Effort effort)
    {
        int cells = effort == Effort.Full ? 128 : 64;
        return Variants.SelectMany(variant => Refine(Steady, variant, [cells, cells]));
    }

    public static IEnumerable<Comparison> OnTetrahedra(Effort effort)
    {
        int cells = effort == Effort.Full ? 20 : 12;
        return Variants.Where(variant => variant.Name is "Taylor-Hood" or "MINI")
            .SelectMany(variant => Refine(Spatial, variant, [cells, cells, cells]));
    }

    public static IEnumerable<Comparison> InTime(Effort effort)
    {
        double step = effort == Effort.Full ? 1.0 / 1024 : 1.0 / 512;
        foreach ((string scheme, int order, bool hasMu) in Schemes)
        {
            Trial stepped = Transient.With(scheme, $"time.scheme={scheme}");
            Trial plain = hasMu ? stepped.With("mu 0", "time.mu=0") : stepped;
            List<(Trial Trial, int Order)> studies =
                [.. Variants.Select(variant => (plain.With(variant.Name, variant.Settings), order))];
            if (hasMu)
                studies.Add((stepped.With("mu 1, Taylor-Hood", "parameters.bend=1"), 1));
            foreach ((Trial trial, int expected) in studies)
            {
                Trial coarse = trial.WithStep(2 * step), fine = trial.WithStep(step);
                yield return Velocity.Order(coarse, fine).Against(Expected.Order(expected));
                yield return Temperature.Order(coarse, fine).Against(Expected.Order(expected));
            }
        }
    }

    private static IEnumerable<Comparison> Refine(Trial problem, Variant variant, int[] cells)
    {
        Trial trial = problem.With(variant.Name, variant.Settings);
        Trial coarse = trial.OnCells([.. cells.Select(count => count / 2)]);
        Trial fine = trial.OnCells(cells);
        int flow = variant.VelocityDegree;
        int heat = variant.TemperatureDegree;
        // Buoyancy hands a coarser temperature's error to the velocity, and MINI's pressure beats its bound on a
        // regular mesh.
        Expected velocity = heat < flow ? Expected.AtLeast("theory", heat + 1) : Expected.Order(flow + 1);
        Expected pressure = flow == 1 ? Expected.AtLeast("theory", 1) : Expected.Order(flow);
        yield return Velocity.Order(coarse, fine).Against(velocity);
        yield return Observable.ErrorH1("velocity").Order(coarse, fine).Against(Expected.Order(flow));
        yield return Observable.ErrorL2("pressure").Order(coarse, fine).Against(pressure);
        yield return Temperature.Order(coarse, fine).Against(Expected.Order(heat + 1));
        yield return Observable.ErrorH1("temperature").Order(coarse, fine).Against(Expected.Order(heat));
    }

    private sealed record Variant(string Name, int VelocityDegree, int TemperatureDegree, params string[] Settings);
}
