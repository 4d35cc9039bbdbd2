namespace Plume.Assembly;

/// <summary>The fields that a system of equations covers. They are always neighbours in a state.</summary>
[Flags]
internal enum Part
{
    Velocity = 1,
    Pressure = 2,
    Heat = 4,
    Flow = Velocity | Pressure,
    Coupled = Flow | Heat,
}

/// <summary>Each member's squared L² norms.</summary>
internal struct SquaredNorms
{
    public PerMember Velocity;
    public PerMember VelocityGradient;
    public PerMember Temperature;
    public PerMember TemperatureGradient;
}

/// <summary>
/// A state is one block that holds its fields in turn: each velocity component, the pressure, then the temperature.
/// Fields are numbered in that order.
/// </summary>
internal class StateLayout
{
    private readonly int[] nodes, starts;

    /// <param name="nodes">Of each field.</param>
    public StateLayout(int[] nodes)
    {
        this.nodes = nodes;
        Dimension = nodes.Length - 2;
        starts = new int[Fields + 1];
        for (int field = 0; field < Fields; field++)
            starts[field + 1] = checked(starts[field] + Arena.RoundUp(nodes[field], Block.Alignment));
    }

    public int Dimension { get; }

    public int PressureField => Dimension;

    public int TemperatureField => Dimension + 1;

    public int Fields => Dimension + 2;

    public int Rows => starts[Fields];

    public int Unknowns => nodes.Sum();

    /// <summary>Those of one field of a part.</summary>
    public int NodesOf(Part part) => nodes[FieldsOf(part).First];

    /// <summary>A field's first row in a state.</summary>
    public int Start(int field) => starts[field];

    public (int First, int End) FieldsOf(Part part) => (
        (part & Part.Velocity) != 0 ? 0 : (part & Part.Pressure) != 0 ? PressureField : TemperatureField,
        (part & Part.Heat) != 0 ? Fields : (part & Part.Pressure) != 0 ? TemperatureField : PressureField);

    public int StartOf(Part part) => starts[FieldsOf(part).First];

    public int RowsOf(Part part) => starts[FieldsOf(part).End] - StartOf(part);

    public Block Field(Block state, int field) => state.Slice(starts[field], starts[field + 1] - starts[field]);

    public Block Slice(Block state, Part part) => state.Slice(StartOf(part), RowsOf(part));

    /// <summary>The temperature of a state, or of any part that ends with it.</summary>
    public Block Heat(Block x) => x.Slice(x.Rows - RowsOf(Part.Heat), RowsOf(Part.Heat));

    /// <summary>A field without the rows that pad it.</summary>
    public Span<double> Values(Block state, int field) => Field(state, field).Span[..(nodes[field] * state.Width)];
}
