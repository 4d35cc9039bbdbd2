namespace Plume.Fem;

/// <summary>
/// The flux of a Neumann or Robin condition at its quadrature points, and its derivative for the Jacobian.
/// </summary>
internal sealed class NaturalBoundary
{
    private readonly Domain domain;
    private readonly Formula flux;
    private readonly (Formula Formula, double[] Values)[] data;
    private readonly (int, double, int)?[] stamps;
    private readonly double[] points, values;

    /// <summary>The flux at T = 0 and the transfer, for the faces in which the data are rough.</summary>
    private readonly FaceData? linear;

    public NaturalBoundary(Patch patch, ThermalCondition condition, Expression? exact, Space space, MemberSet members)
    {
        domain = space.Domain;
        Condition = condition;
        Faces = new(space, patch.Faces);
        Expression inflow = condition.Flux(new(
            Expression.Symbol(Symbols.Temperature),
            Array.ConvertAll(Symbols.Normal[..domain.Dimension], Expression.Symbol),
            Expression.Symbol(Symbols.Conductivity),
            exact));
        Expression transfer = -inflow.Derivative(Symbols.Temperature);
        string key = $"{patch.Key}.{condition.Keys[0].Name}";
        members.RefuseVaried(transfer, key);
        // The data are checked one by one. A temperature that has blown up is the solver's fault, not the user's.
        flux =
            new(key, [inflow, transfer], members) { Bound = condition.Data.Count > 0 ? Bound.Unchecked : Bound.Finite };
        data = [.. condition.Data.Select(datum => (members.Compile(datum), new double[Faces.Count]))];
        stamps = new (int, double, int)?[data.Length];
        points = new double[flux.Varying.Length * Faces.Count];
        values = new double[flux.Outputs * Faces.Count];
        Faces.Positions.CopyTo(points, 0);
        HasTransfer = !transfer.IsZero;
        if (condition.Data.Any(datum => !datum.Value.IsUniform()))
        {
            Formula parts = members.Compile(key, inflow.Substitute(Symbols.Temperature, 0), transfer);
            linear =
                new FaceData(Faces, parts, members) { NotNegative = 1 } is { CanBeRough: true } rough ? rough : null;
        }
        Update(default, 0, 0, 0);
    }

    public ThermalCondition Condition { get; }

    public FaceQuadrature Faces { get; }

    /// <summary>Whether the flux depends on the temperature.</summary>
    public bool HasTransfer { get; }

    /// <summary>q into the domain at each point, as of the last <see cref="Update"/>.</summary>
    public ReadOnlySpan<double> Flux => values.AsSpan(0, Faces.Count);

    /// <summary>−∂q/∂T at the same.</summary>
    public ReadOnlySpan<double> Transfer => values.AsSpan(Faces.Count);

    public Interval AmbientTemperatures(int member, double time)
    {
        Interval range = Interval.Empty;
        for (int i = 0; i < data.Length; i++)
        {
            range = data[i].Formula.Unit == UnitOf.Temperature
                ? range.Union(Interval.Of(Evaluate(i, member, time)))
                : range;
        }
        return range;
    }

    /// <param name="temperature">Empty for zero.</param>
    public void Update(Block temperature, int lane, int member, double time)
    {
        for (int i = 0; i < data.Length; i++)
            Evaluate(i, member, time);
        for (int symbol = domain.Dimension; symbol < flux.Varying.Length; symbol++)
        {
            string name = flux.Varying[symbol];
            int axis = Array.IndexOf(Symbols.Normal, name);
            bool isTemperature = name == Symbols.Temperature;
            for (int point = 0; point < Faces.Count; point++)
            {
                Face face = Faces.Faces[point / Faces.PointsPerFace];
                points[symbol * Faces.Count + point] =
                    isTemperature ? temperature.IsEmpty ? 0 : Faces.Value(temperature, lane, point)
                        : axis >= 0 ? domain.OutwardNormal(face, axis)
                        : domain.MaterialOf(face.Slot).Conductivity;
            }
        }
        flux.Evaluate(points, member, time, values);

        linear?.Evaluate(member, time);
        for (int point = 0; point < Faces.Count && linear is not null; point++)
        {
            if (!linear.IsRough[point / Faces.PointsPerFace])
                continue;
            double transfer = values[Faces.Count + point] = linear.Values[Faces.Count + point];
            values[point] =
                linear.Values[point] - transfer * (temperature.IsEmpty ? 0 : Faces.Value(temperature, lane, point));
        }
    }

    private double[] Evaluate(int datum, int member, double time)
    {
        (Formula formula, double[] own) = data[datum];
        if (stamps[datum] == formula.Stamp(member, time))
            return own;
        stamps[datum] = null;
        formula.Evaluate(Faces.Positions, member, time, own);
        stamps[datum] = formula.Stamp(member, time);
        return own;
    }
}
