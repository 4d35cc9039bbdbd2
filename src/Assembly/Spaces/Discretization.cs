using Plume.Assembly.Elements;
using Plume.Kernels;

namespace Plume.Assembly.Spaces;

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

/// <summary>
/// The spaces of a problem. A state is one block that holds its fields in turn: each velocity component and the pressure
/// in the fluid, then the temperature everywhere. Fields are numbered in that order.
/// </summary>
internal sealed class Discretization
{
    private readonly Space[] spaces;
    private readonly Basis[] bases;
    private readonly ReferenceTensors velocityTensors, temperatureTensors;
    private readonly int[] starts;
    private readonly int[] localStarts;

    public Discretization(Domain domain, Element velocity, Element temperature, Arena arena)
    {
        Domain = domain;
        Dimension = domain.Dimension;

        // Convection has the highest degree, and is skew only when it is integrated exactly.
        Rule = Quadrature.OfDegree(Dimension, velocity.Degree + 2 * Math.Max(velocity.Degree, temperature.Degree) - 1);
        Velocity = new(domain, velocity, domain.FluidSlots, arena);
        Pressure = new(domain, Element.Linear(Dimension), domain.FluidSlots, arena);
        Temperature = temperature == velocity && domain.FluidSlots == domain.Slots
            ? Velocity
            : new(domain, temperature, domain.Slots, arena);
        spaces = [.. Enumerable.Repeat(Velocity, Dimension), Pressure, Temperature];
        Basis component = new(velocity, Rule, arena);
        bases = [.. Enumerable.Repeat(component, Dimension), new(Pressure.Element, Rule, arena), new(temperature, Rule, arena)];
        velocityTensors = new(velocity, velocity, temperature, Rule, arena);
        temperatureTensors = temperature == velocity ? velocityTensors : new(temperature, velocity, temperature, Rule, arena);
        starts = new int[Fields + 1];
        localStarts = new int[Fields + 1];
        for (int field = 0; field < Fields; field++)
        {
            starts[field + 1] = checked(starts[field] + spaces[field].Rows);
            localStarts[field + 1] = localStarts[field] + spaces[field].Element.Count;
        }
    }

    public Domain Domain { get; }

    public int Dimension { get; }

    public Quadrature Rule { get; }

    public Space Velocity { get; }

    public Space Pressure { get; }

    public Space Temperature { get; }

    public int PressureField => Dimension;

    public int TemperatureField => Dimension + 1;

    public int Fields => Dimension + 2;

    public int Rows => starts[Fields];

    public int Unknowns => spaces.Sum(space => space.Count);

    public Space SpaceOf(int field) => spaces[field];

    /// <summary>Those of a velocity component or of the temperature.</summary>
    public ReferenceTensors TensorsOf(int field) => field < Dimension ? velocityTensors : temperatureTensors;

    public Basis BasisOf(int field) => bases[field];

    /// <summary>A field's first row in a state.</summary>
    public int Start(int field) => starts[field];

    /// <summary>A field's first place among one cell's unknowns.</summary>
    public int LocalStart(int field) => localStarts[field];

    public (int First, int End) FieldsOf(Part part) => (
        (part & Part.Velocity) != 0 ? 0 : (part & Part.Pressure) != 0 ? PressureField : TemperatureField,
        (part & Part.Heat) != 0 ? Fields : (part & Part.Pressure) != 0 ? TemperatureField : PressureField);

    public int StartOf(Part part) => starts[FieldsOf(part).First];

    public int RowsOf(Part part) => starts[FieldsOf(part).End] - StartOf(part);

    public int LocalSizeOf(Part part) => localStarts[FieldsOf(part).End] - localStarts[FieldsOf(part).First];

    public int SlotsOf(Part part) => (part & Part.Heat) != 0 ? Domain.Slots : Domain.FluidSlots;

    public Block Field(Block state, int field) => state.Slice(starts[field], spaces[field].Rows);

    public Block Slice(Block state, Part part) => state.Slice(StartOf(part), RowsOf(part));

    /// <summary>For each slot in turn, the rows of its unknowns within a part, with −1 for those that it lacks.</summary>
    public int[] CellUnknowns(Part part)
    {
        (int first, int end) = FieldsOf(part);
        int[] unknowns = new int[checked(SlotsOf(part) * LocalSizeOf(part))];
        for (int slot = 0, i = 0; slot < SlotsOf(part); slot++)
        {
            for (int field = first; field < end; field++)
            {
                Space space = spaces[field];
                bool present = slot < space.Slots && !Domain.IsSpare(slot);
                for (int k = 0; k < space.Element.Count; k++)
                    unknowns[i++] = present ? starts[field] - starts[first] + space.Node(slot, k) : -1;
            }
        }
        return unknowns;
    }
}
