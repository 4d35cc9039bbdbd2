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
    Coefficients coefficients,
    WarningLog warnings,
    Func<Solution> current) : IOutputs
{
    private readonly Crossing[][] crossings = [.. problem.Lines.Select(line =>
        PointLocator.Cross(spaces.Domain, line.From, line.To) is [_, ..] found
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

    private TemperatureExtremes Extremes => field ??= new(spaces, boundaries.Thermal.Dirichlet.Nodes);

    private WallProfile[] Profiles =>
        field ??= Array.ConvertAll(boundaries.Patches, patch => new WallProfile(patch, spaces, workspace.Math));

    public void Read(Span<double> row, bool whole = false)
    {
        // The energy is that which Fiordilino and Pakzad bound.
        workspace.Math.Copy(lifted, Current.Mean);
        boundaries.Thermal.Dirichlet.SubtractExtension(spaces.Heat(lifted));
        SquaredNorms squares = norms.Of(lifted);
        row[HistoryLayout.EnergyColumn] = squares.Temperature[0] + squares.Velocity[0];
        readings.Read(Current.Mean, 0, squares.Velocity[0], Balance.Flows, Balance.Difference, row);
    }

    public void MeasureErrors(double duration)
    {
        foreach (ErrorNorms error in errors)
            error.Add(Current, duration);
    }

    public double GradientFlow(int boundary) =>
        (boundaries.Patches[boundary].Flow is Opening ? 0 : Profiles[boundary].GradientFlow(Current.Mean))
        + Radiation(boundary).Radiated;

    public (double Radiated, double Absorbed) Radiation(int boundary)
    {
        Patch patch = boundaries.Patches[boundary];
        Face[] faces = problem.Radiates ? patch.Faces : [];
        return (
            faces.Sum(face => TensorPrimitives.Sum(heatFlows.Radiated(Balance, patch, face))),
            faces.Sum(face => TensorPrimitives.Sum(heatFlows.Absorbed(Balance, patch, face))));
    }

    public double RadiatedBy(int material) => heatFlows.RadiatedBy(Balance, material);

    public IEnumerable<LineProfile> Lines() =>
        problem.Lines.Zip(crossings, (line, cells) => readings.Along(line, cells, Current.Mean));

    public IEnumerable<Table> Walls() =>
        Profiles.Select(profile => profile.Table(Current, heatFlows, problem.Radiates));

    public void Sample(int field, Span<double> values) => Snapshots.Sample(Current.Mean, 0, field, values);

    public FieldSnapshot Fields() => Snapshots.Take(Current, deviations: problem.Ensemble is not null);

    public IEnumerable<PointField> FieldsOfMode(Block mode) => Snapshots.OfMode(mode);

    /// <summary>
    /// The balanced form closes its heat balance on any mesh. In cavities, a gap between the two heat flows of a wall
    /// beyond these fractions went with errors of 3% and more.
    /// </summary>
    public void CheckResolution()
    {
        const double QuadraticGap = 0.125, LinearGap = 0.05;
        Domain domain = spaces.Domain;
        double rayleigh = coefficients.MaxRayleigh * Balance.Difference, largest = Interval.Of(Balance.Flows).Magnitude;
        bool hasLayers = domain.LargestDiameter * Math.Pow(rayleigh, 0.25) > 1;
        if (!hasLayers || coefficients.Form == Form.Plain || problem.Time is { UntilSteady: null })
            return;
        foreach ((int i, Patch patch) in boundaries.Patches.Index())
        {
            double flow = Math.Abs(Balance.Flows[i]);
            if (patch is not { Thermal.Temperature: not null, Flow: not MovingWall }
                || flow <= Math.Max(largest / 4, 1e3 * Balance.Noise)
                || !patch.Faces.All(face => domain.IsFluid(face.Slot) && domain.Across(face) < 0))
            {
                continue;
            }
            double gap = Math.Abs(GradientFlow(i) - Balance.Flows[i]) / flow;
            if (gap > (spaces.Temperature.Element.Degree == 2 ? QuadraticGap : LinearGap))
            {
                warnings.Warn(
                    $"Two formulae for the heat flow of '{patch.Name}' differ by {Formatted.Percent(gap)}, "
                    + "so it may be "
                    + "off by several per cent. Refine the mesh.");
                return;
            }
        }
    }

    public (double Volume, double Heat) ThroughFlow(int boundary) => heatFlows.Through(boundary, Current);

    public Temperatures OnBoundary(int boundary) => Extremes.OnFaces(Current.Mean, boundaries.Patches[boundary].Faces);

    public Temperatures InMaterial(int? material) => Extremes.InMaterial(Current.Mean, material);

    public IEnumerable<(Temperatures Found, double Across)> FluidOfMembers()
    {
        (int Node, double Weight)[] weights = Weights.OfMaterial(spaces.Temperature, 0);
        Interval[] bodies = new Interval[boundaries.Flow.Regions.Count];
        double[] all = new double[4 * members.Count];
        for (int own = 0; own < members.Own; own++)
        {
            (int block, int lane) = Math.DivRem(own, members.Width);
            Block field = spaces.Heat(Current.Blocks[block]);
            Array.Fill(bodies, Interval.Empty);
            for (int slot = 0; slot < spaces.Domain.FluidSlots; slot++)
            {
                ref Interval body = ref bodies[boundaries.Flow.RegionOf(slot)];
                for (int k = 0; k < spaces.Temperature.Element.Count; k++)
                {
                    double value = field[spaces.Temperature.Node(slot, k), lane];
                    body = body.Union(new(value, value));
                }
            }
            int start = 4 * (members.First + own);
            (all[start], all[start + 1], all[start + 2]) = TemperatureExtremes.AtNodes(field, lane, weights);
            all[start + 3] = bodies.Select(body => body.Width).DefaultIfEmpty(0).Max();
        }
        members.AllGather(all);
        return all.Chunk(4).Select(own => (new Temperatures(own[0], own[1], own[2]), own[3]));
    }
}
