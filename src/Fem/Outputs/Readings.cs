namespace Plume.Fem;

/// <summary>The figures that are read from a state at every step: its means, its heat flows and its probes.</summary>
internal sealed class Readings : IMemberReadings
{
    private readonly Discretization spaces;
    private readonly BlockMath math;
    private readonly Block weights;
    private readonly CellPoint[] probes;
    private readonly double fluidVolume;

    public Readings(Problem problem, Discretization spaces, Patch[] patches, DomainSizes sizes, Workspace workspace)
    {
        this.spaces = spaces;
        math = workspace.Math;
        fluidVolume = sizes.FluidVolume;
        weights = workspace.Arena.Block(spaces.Temperature.Rows);
        spaces.Temperature.AddIntegrals(weights.Span, _ => 1 / sizes.Volume);
        probes = [.. problem.Probes.Select(
            probe => PointLocator.Find(spaces.Domain, probe.Point) ?? throw Outside.Refusal(probe, problem))];
        Layout = new(problem, Array.ConvertAll(
            patches, patch => new NamedFaces(patch.Name, patch.Faces.Sum(spaces.Domain.Area), patch.IsInterface)));
    }

    public HistoryLayout Layout { get; }

    /// <summary>In a solid the velocity is zero and the pressure undefined.</summary>
    public double Value(Block state, int lane, int field, CellPoint point) => point.Slot < spaces.SpaceOf(field).Slots
        ? spaces.SpaceOf(field).Value(spaces.Field(state, field), lane, point.Slot, point.Barycentric)
        : field == spaces.PressureField ? double.NaN : 0;

    public double Probe(Block state, int lane, int probe, int field) => Value(state, lane, field, probes[probe]);

    public void Read(
        Block state, int lane, double velocitySquares, ReadOnlySpan<double> heatFlows, double difference,
        Span<double> row)
    {
        double speed = fluidVolume > 0 ? Math.Sqrt(velocitySquares / fluidVolume) : 0;
        Layout.Write(row, speed, math.Sum(spaces.Heat(state), weights)[lane], heatFlows, difference);
        for (int probe = 0; probe < probes.Length; probe++)
        {
            for (int field = 0; field < spaces.Fields; field++)
                row[Layout.ProbeColumn(probe, field)] = Probe(state, lane, probe, field);
        }
    }

    /// <summary>Within a cell a field is a polynomial.</summary>
    public LineProfile Along(Line line, Crossing[] crossings, Block state)
    {
        Interval RangeIn(Crossing crossing, int field) => LineProfile.Range(
            spaces.SpaceOf(field).Element.Degree <= 2 ? 1 : 16,
            fraction => Value(state, 0, field, crossing.At(double.Lerp(crossing.Enter, crossing.Leave, fraction))));
        return new(
            line, field => crossings.Aggregate(
                Interval.Empty, (range, crossing) => range.Union(RangeIn(crossing, field))), fraction =>
            {
                int inside = Array.FindIndex(
                    crossings, crossing => crossing.Enter - 1e-12 <= fraction && fraction <= crossing.Leave + 1e-12);
                CellPoint? point = inside < 0 ? null : crossings[inside].At(fraction);
                return Enumerable.Range(0, spaces.Fields)
                    .Select(field => point is { } found ? Value(state, 0, field, found) : double.NaN);
            });
    }
}
