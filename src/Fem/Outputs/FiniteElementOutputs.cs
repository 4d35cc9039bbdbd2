namespace Plume.Fem;

/// <param name="current">Gives the solution to read.</param>
internal sealed class FiniteElementOutputs(
    Problem problem,
    Discretization spaces,
    BoundarySet boundaries,
    FieldNorms norms,
    Readings readings,
    HeatFlows heatFlows,
    Dissections dissections,
    MemberSet members,
    Workspace workspace,
    Func<Solution> current) : IOutputs
{
    private readonly Crossing[][] crossings = [.. problem.Lines.Select(line =>
        PointLocator.Cross(spaces.Domain, line.From, line.To).ToArray() is [_, ..] found
            ? found
            : throw Outside.Refusal(line, problem))];

    private readonly ErrorNorms[] errors =
        problem.Exact is { } exact ? ErrorNorms.For(exact, spaces, boundaries.Flow, members, workspace) : [];
    private readonly Block lifted = workspace.Arena.Block(spaces.Rows);

    public Solution Current => current();

    public HistoryLayout Layout => readings.Layout;

    public HeatBalance Balance => Current.Balance;

    public FieldSnapshot Grid => Snapshots.Grid;

    public IReadOnlyList<ErrorTally> Errors => field ??= Array.ConvertAll(errors, error => error.Tally);

    private Snapshots Snapshots => field ??= new(spaces, dissections, members, workspace);

    private WallProfile[] Profiles =>
        field ??= Array.ConvertAll(boundaries.Patches, patch => new WallProfile(patch, spaces, workspace.Math));

    public void Read(Span<double> row, bool whole = false)
    {
        // The energy is that which Fiordilino and Pakzad bound.
        workspace.Math.Copy(lifted, Current.Mean);
        boundaries.Thermal.Dirichlet.SubtractExtension(spaces.Heat(lifted));
        SquaredNorms squares = norms.Of(lifted);
        row[HistoryLayout.EnergyColumn] = squares.Temperature[0] + squares.Velocity[0];
        readings.Read(Current.Mean, 0, squares.Velocity[0], Balance.Flows, row);
    }

    public void MeasureErrors(double duration)
    {
        foreach (ErrorNorms error in errors)
            error.Add(Current, duration);
    }

    public double GradientFlow(int boundary) => Profiles[boundary].GradientFlow(Current.Mean);

    public IEnumerable<LineProfile> Lines() =>
        problem.Lines.Zip(crossings, (line, cells) => readings.Along(line, cells, Current.Mean));

    public IEnumerable<Table> Walls() => Profiles.Select(profile => profile.Table(Current, heatFlows));

    public void Sample(int field, Span<double> values) => Snapshots.Sample(Current.Mean, 0, field, values);

    public FieldSnapshot Fields() => Snapshots.Take(Current, deviations: problem.Ensemble is not null);

    public (double Least, double Mean, double Most) FluidTemperatures()
    {
        Domain domain = spaces.Domain;
        Space space = spaces.Temperature;
        double volume = domain.VolumeOf(domain.FluidSlots);
        double[] weights = new double[space.Count];
        space.AddIntegrals(weights, slot => domain.IsFluid(slot) ? 1 / volume : 0);
        // Nodes are numbered as the slots meet them, so the fluid's come first.
        int wet = Enumerable.Range(0, weights.Length).Count(node => domain.IsFluid(space.Home(node).Slot));
        ReadOnlySpan<double> values = spaces.Heat(Current.Mean).Span[..wet];
        return (
            TensorPrimitives.Min(values), TensorPrimitives.Dot(values, weights.AsSpan(0, wet)),
            TensorPrimitives.Max(values));
    }
}
