namespace Plume.Discrete;

/// <summary>The temperatures of some place.</summary>
internal readonly record struct Temperatures(double Least, double Mean, double Most);

/// <summary>Reads the present state, without dimensions. In an ensemble that is the mean.</summary>
internal interface IOutputs
{
    HistoryLayout Layout { get; }

    /// <summary>As of the last <see cref="Read"/>.</summary>
    HeatBalance Balance { get; }

    /// <summary>The points and cells of <see cref="Fields"/>.</summary>
    FieldSnapshot Grid { get; }

    /// <summary>Empty without an exact solution.</summary>
    IReadOnlyList<ErrorTally> Errors { get; }

    /// <summary>Writes the energy and the readings of a row. It allocates nothing.</summary>
    /// <param name="whole">Whether to include what would cost more than a step.</param>
    void Read(Span<double> row, bool whole = false);

    /// <summary>Adds the state to <see cref="Errors"/>, with this weight in the norms over time.</summary>
    void MeasureErrors(double duration);

    /// <summary>The heat flow in at a boundary that the temperature gradient and the radiation give.</summary>
    double GradientFlow(int boundary);

    IEnumerable<LineProfile> Lines();

    /// <summary>A table of <see cref="WallTable"/> for each boundary.</summary>
    IEnumerable<Table> Walls();

    /// <summary>
    /// Writes one field of a state at the points of <see cref="Grid"/>. After its first call it allocates nothing.
    /// </summary>
    void Sample(int field, Span<double> values);

    FieldSnapshot Fields();

    /// <summary>The fields of a disturbance, at the same points.</summary>
    IEnumerable<PointField> FieldsOfMode(Block mode) => [];

    /// <summary>What the fluid carries in at a boundary.</summary>
    (double Volume, double Heat) ThroughFlow(int boundary) => default;

    /// <summary>
    /// The parts of a boundary's heat flow that it radiates across the fluid, and takes from outside.
    /// </summary>
    (double Radiated, double Absorbed) Radiation(int boundary) => default;

    /// <summary>What a solid radiates across the fluid. They count from 1.</summary>
    double RadiatedBy(int material) => 0;

    Temperatures OnBoundary(int boundary);

    /// <param name="material">0 is the fluid, and the solids count from 1. Null is the whole domain.</param>
    Temperatures InMaterial(int? material);

    /// <summary>
    /// Those of the fluid in each member of every rank, and the greatest difference within one connected body of it.
    /// </summary>
    IEnumerable<(Temperatures Found, double Across)> FluidOfMembers()
    {
        Temperatures found = InMaterial(0);
        return [(found, found.Most - found.Least)];
    }

    /// <summary>
    /// Warns if the final state shows the mesh to be too coarse, in a way that its heat balance would not.
    /// </summary>
    void CheckResolution()
    {
    }
}

/// <summary>Reads single members of an ensemble, without allocating.</summary>
internal interface IMemberReadings
{
    HistoryLayout Layout { get; }

    /// <param name="velocitySquares">‖u‖² of the same member.</param>
    void Read(
        Block state, int lane, double velocitySquares, ReadOnlySpan<double> heatFlows, double difference,
        Span<double> row);

    double Probe(Block state, int lane, int probe, int field);
}
