namespace Plume.Discrete;

/// <summary>
/// The columns of a run's history: the clock, two figures of the whole run, and then the readings of one state.
/// </summary>
internal sealed class HistoryLayout
{
    public const int StepsColumn = 0, TimeColumn = 1, StepColumn = 2, EnergyColumn = 3, ImbalanceColumn = 4;
    public const int FirstReading = 5;
    private const int FirstBoundary = FirstReading + 2, PerBoundary = 2;

    private readonly int fields;

    public HistoryLayout(Problem problem, NamedFaces[] boundaries)
    {
        Boundaries = boundaries;
        Quantity[] atPoint = Quantities.Fields(problem.Mesh.Dimension);
        fields = atPoint.Length;
        Probes = problem.Probes.Count;
        Columns =
        [
            Quantities.Steps with { Name = "step" }, Quantities.Time, Quantities.StepSize,
            Quantities.Energy, Quantities.HeatImbalance, Quantities.VelocityRms, Quantities.TemperatureMean,
            .. boundaries.SelectMany(
                _ => new[] { Quantities.HeatFlow, Quantities.Nusselt }, (on, kind) => kind.On(on)),
            .. problem.Probes.SelectMany(_ => atPoint, (probe, field) => field.AtProbe(probe.Name)),
        ];
    }

    /// <summary>Those that results name.</summary>
    public NamedFaces[] Boundaries { get; }

    public int Probes { get; }

    public Quantity[] Columns { get; }

    /// <summary>Those of the probes in the order of a summary, which starts each with its temperature.</summary>
    public IEnumerable<int> ProbeColumns =>
        Enumerable.Range(0, Probes * fields).Select(i => ProbeColumn(i / fields, (i + fields - 1) % fields));

    /// <summary>That of the heat flow; the Nusselt number follows.</summary>
    public static int BoundaryColumn(int boundary) => FirstBoundary + PerBoundary * boundary;

    /// <summary>Undefined until a heater has made a difference.</summary>
    public static double NusseltOf(double flux, double difference) =>
        difference > 0 ? Math.Abs(flux) / difference : double.NaN;

    public int ProbeColumn(int probe, int field) => BoundaryColumn(Boundaries.Length) + probe * fields + field;

    /// <summary>Writes all readings but the probes.</summary>
    /// <param name="difference">The ΔT of the Nusselt numbers.</param>
    public void Write(
        Span<double> row, double velocityRms, double temperatureMean, ReadOnlySpan<double> heatFlows, double difference)
    {
        row[FirstReading] = velocityRms;
        row[FirstReading + 1] = temperatureMean;
        for (int i = 0; i < Boundaries.Length; i++)
        {
            row[BoundaryColumn(i)] = heatFlows[i];
            row[BoundaryColumn(i) + 1] = NusseltOf(heatFlows[i] / Boundaries[i].Area, difference);
        }
    }
}
