namespace Plume.Compact;

internal sealed class CompactOutputs : IOutputs
{
    /// <summary>
    /// A judgement: two wall gradients that differ by this much of the largest heat flow point to a coarse grid.
    /// </summary>
    private const double DoubtfulGap = 0.05;

    private readonly Grid grid;
    private readonly RungeKutta scheme;
    private readonly CompactStepper stepper;
    private readonly Lazy<PressureRecovery> recovery;
    private readonly WarningLog warnings;
    private readonly bool followsHeating;
    private readonly GridPoint[] probes;
    private readonly GridLine[] lines;
    private readonly GridErrors[] errors = [];

    public CompactOutputs(
        Problem problem, RungeKutta scheme, CompactStepper stepper, Lazy<PressureRecovery> recovery,
        MemberParameters members, WarningLog warnings)
    {
        grid = scheme.Grid;
        this.scheme = scheme;
        this.stepper = stepper;
        this.recovery = recovery;
        this.warnings = warnings;
        followsHeating = problem.Units.Scales is { FollowsHeating: true };
        probes = [.. problem.Probes.Select(
            probe => Contains(probe.Point) ? grid.Locate(probe.Point) : throw Outside.Refusal(probe, problem))];
        lines = [.. problem.Lines.Select(line =>
            new GridLine(grid, line) is { Crosses: true } found ? found : throw Outside.Refusal(line, problem))];
        Layout = new(problem, [.. Sides.Select(wall => new NamedFaces(wall.Side.Name, wall.Tangent.Length))]);
        Balance = new(1, Sides.Length, Sides.Length);
        if (problem.Exact is not { } exact)
            return;
        errors =
        [
            new(grid, members, Quantities.Velocity, grid.Reorder(exact.Velocity)),
            new(grid, members, Quantities.Pressure, exact.Pressure),
            new(grid, members, Quantities.Temperature, exact.Temperature),
        ];
        CheckExactVelocity(ExactChecks.SampleTime * (problem.Time?.End ?? 1), problem.Units.Length);
    }

    public HistoryLayout Layout { get; }

    public HeatBalance Balance { get; }

    public FieldSnapshot Grid => Snapshots.Grid;

    public IReadOnlyList<ErrorTally> Errors => field ??= Array.ConvertAll(errors, error => error.Tally);

    private GridSnapshots Snapshots => field ??= new(grid);

    private GridWall[] Sides => scheme.Walls.All;

    public void Read(Span<double> row, bool whole = false)
    {
        Totals totals = scheme.Totals;
        FindBalance();
        row[HistoryLayout.EnergyColumn] = totals.FreeSquares + totals.SpeedSquares;
        Layout.Write(
            row, Math.Sqrt(totals.SpeedSquares / grid.Area), totals.Heat / grid.Area, Balance.Flows,
                Balance.Difference);
        for (int field = 0; field < 4 && probes.Length > 0; field++)
        {
            Plane? plane = field == 2 && !whole ? null : PlaneOf(field);
            for (int i = 0; i < probes.Length; i++)
                row[Layout.ProbeColumn(i, field)] = plane is { } values ? probes[i].Value(values) : double.NaN;
        }
    }

    public void MeasureErrors(double duration)
    {
        if (errors is not [GridErrors velocity, GridErrors pressure, GridErrors temperature])
            return;
        velocity.Add([scheme.Flow.U, scheme.Flow.V], stepper.Time, duration);
        pressure.Add([PlaneOf(2)], stepper.Time, duration, upToConstant: true);
        temperature.Add([scheme.State.Temperature], stepper.Time, duration);
    }

    public double GradientFlow(int boundary) => Sides[boundary].Tangent.Weights
        .Select((weight, node) => weight * Sides[boundary].GradientFlux(scheme.State.Temperature.Span, node)).Sum();

    public IEnumerable<LineProfile> Lines()
    {
        Plane[] fields = lines.Length > 0 ? Planes() : [];
        return lines.Select(line => line.Profile(fields));
    }

    public IEnumerable<Table> Walls()
    {
        Plane heat = scheme.State.Temperature;
        (double[], double, double, double) Row(GridWall wall, int node) =>
            (wall.Point(node), heat.Span[wall.Place(node)], wall.Flux(heat.Span, node),
                wall.GradientFlux(heat.Span, node));
        return Sides.Select(wall => WallTable.Of(
            wall.Side.Name, 2, Balance.Difference, wall.Tangent.Weights.Select((_, node) => Row(wall, node))));
    }

    public void Sample(int field, Span<double> values) => Snapshots.Sample(PlaneOf(field), values);

    public FieldSnapshot Fields() => Snapshots.Take(stepper.Time, Planes(), scheme.Flow);

    public Temperatures InMaterial(int? material) =>
        new(scheme.Totals.Least, scheme.Totals.Heat / grid.Area, scheme.Totals.Most);

    public Temperatures OnBoundary(int boundary)
    {
        GridWall wall = Sides[boundary];
        Interval range = Interval.Empty;
        double sum = 0;
        for (int node = 0; node <= wall.Tangent.Cells; node++)
        {
            double value = scheme.State.Temperature.Span[wall.Place(node)];
            range = range.Union(new(value, value));
            sum += wall.Tangent.Weights[node] * value;
        }
        return new(range.Low, sum / wall.Tangent.Length, range.High);
    }

    /// <summary>A symmetric flow closes its heat balance on any grid.</summary>
    public void CheckResolution()
    {
        FindBalance();
        double largest = Balance.Loads.Max();
        double gap = Sides.Select((wall, i) => wall.IsFixed ? Math.Abs(GradientFlow(i) - Balance.Flows[i]) : 0).Max();
        if (largest > Balance.Noise && gap > DoubtfulGap * largest)
        {
            warnings.Warn(
                $"Two formulae for a wall's heat flow differ by {Formatted.Percent(gap / largest)}. Use more cells.");
        }
    }

    private Plane PlaneOf(int field) => field switch
    {
        2 => recovery.Value.At(stepper.Time),
        3 => scheme.State.Temperature,
        _ => field == grid.X.Index ? scheme.Flow.U : scheme.Flow.V,
    };

    private Plane[] Planes() => [.. Enumerable.Range(0, 4).Select(PlaneOf)];

    private void FindBalance()
    {
        Balance.Clear();
        Span<double> temperature = scheme.State.Temperature.Span;
        for (int i = 0; i < Sides.Length; i++)
        {
            double[] weights = Sides[i].IsInsulated ? [] : Sides[i].Tangent.Weights;
            double net = 0, gross = 0;
            for (int node = 0; node < weights.Length; node++)
            {
                double heat = weights[node] * Sides[i].Flux(temperature, node);
                net += heat;
                gross += Math.Abs(heat);
            }
            Balance.Flows[i] = net;
            Balance.Loads[i] = gross;
            Balance.TotalFlow += net;
        }
        Balance.Released = scheme.Sources.Released;
        Balance.Stored = stepper.Storage ?? Balance.TotalFlow + Balance.Released;
        Balance.MemberDifferences[0] = followsHeating ? DrivingDifference() : 1;
        Totals totals = scheme.Totals;
        Balance.Noise = 1e-13 * new Interval(totals.Least, totals.Most).Magnitude
            * (grid.Nodes + (stepper.Steps > 0 ? grid.Area / stepper.Step : 0));
    }

    /// <summary>The range of the fixed temperatures and of the means of the fluid and of its heated walls.</summary>
    private double DrivingDifference()
    {
        Temperatures fluid = InMaterial(0);
        Interval range = scheme.Sources.Heating is null ? new(fluid.Mean, fluid.Mean) : new(fluid.Least, fluid.Most);
        for (int i = 0; i < Sides.Length; i++)
        {
            double mean = Sides[i].IsInsulated ? fluid.Mean : OnBoundary(i).Mean;
            range = range.Union(Sides[i].IsFixed ? Interval.Of(Sides[i].Given) : new(mean, mean));
        }
        return range.Width;
    }

    private void CheckExactVelocity(double time, Unit length)
    {
        Plane[] exact = errors[0].Exact(time);
        CompactScope.CheckWallsAtRest(scheme.Walls, exact[0], exact[3], length);
        double[] xx = exact[1].Span.ToArray(), yy = exact[5].Span.ToArray();
        ExactChecks.WarnOfDivergence(
            warnings, xx.Zip(yy, (x, y) => Math.Abs(x + y)).Sum(), xx.Concat(yy).Sum(Math.Abs));
    }

    private bool Contains(double[] point) => new[] { grid.X, grid.Y }
        .All(axis => Math.Abs(point[axis.Index] - (axis.Low + axis.High) / 2)
            <= (0.5 + 1e-10) * axis.Length + 1e-15 * Math.Abs(point[axis.Index]));
}
