using CommunityToolkit.HighPerformance;

namespace Plume.Studies;

/// <summary>One operator of Taylor-Hood elements, on one thread.</summary>
internal sealed class Workload : IDisposable
{
    private readonly Random random = new(1);

    /// <param name="cells">Along each axis of a box.</param>
    public Workload(int dimension, int cells, string name)
        : this(new Box([.. Enumerable.Repeat(cells, dimension)]).Build(), name)
    {
    }

    public Workload(Mesh mesh, string name)
    {
        Element quadratic = Element.Quadratic(mesh.Dimension);
        Spaces = new(new(mesh, new int[mesh.CellCount], [new(1, 1)], Arena), quadratic, quadratic, Arena);
        Terms = name switch
        {
            "mass" => new() { Part = Part.Heat, Sigma = 1, Capacity = 1 },
            "diffusion" => new() { Part = Part.Heat, Conduction = 1 },
            "convection" => new() { Part = Part.Heat, ConvectsHeat = true },
            "heat" => Step with { Part = Part.Heat },
            "flow" => Step with { Part = Part.Flow },
            "Jacobian" => Step with { Part = Part.Coupled, Sigma = 0, Newton = true, Buoyancy = 1e3 },
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
        Form = new(Spaces, new(Team.Alone, Arena), Team.Alone, Arena);
        Form.Up[^1] = 1;
        Form.Linearize(Noise(Spaces.Rows, 1));
    }

    public static string[] Names { get; } = ["mass", "diffusion", "convection", "heat", "flow", "Jacobian"];

    /// <summary>The widest block.</summary>
    public static int BlockWidth => 2 * Simd.Doubles;

    public Arena Arena { get; } = new();

    public Discretization Spaces { get; }

    public BoussinesqOperator Form { get; }

    public Terms Terms { get; }

    public int Rows => Spaces.RowsOf(Terms.Part);

    private static Terms Step =>
        new()
        {
            Sigma = 1e3,
            Inertia = 1,
            Capacity = 1,
            Viscosity = 0.71,
            Conduction = 1,
            ConvectsMomentum = true,
            ConvectsHeat = true,
        };

    public Block Noise(int rows, int width)
    {
        Block block = Arena.Block(rows, width);
        foreach (ref double value in block.Span)
            value = random.NextDouble() - 0.5;
        return block;
    }

    public CellMatrices Assemble(Precision precision)
    {
        CellMatrices matrices = new(Arena, Spaces.SlotsOf(Terms.Part), Spaces.LocalSizeOf(Terms.Part), precision);
        Form.Assemble(Terms, matrices);
        return matrices;
    }

    /// <summary>The same operator as compressed rows with no stored zeros: the usual alternative.</summary>
    public SparseMatrix Compress()
    {
        CellMatrices cells = Assemble(Precision.Double);
        int[] unknowns = Spaces.CellUnknowns(Terms.Part);
        int[] starts = [.. Enumerable.Range(0, unknowns.Length + 1)];
        SparseMatrix places =
            new SparseMatrix(starts, Array.ConvertAll(unknowns, row => Math.Max(row, 0)), Rows).Transpose();
        return SparseMatrix.FromRows(Rows, Rows, (row, entries) =>
        {
            foreach (int place in places.ColumnsOf(row))
            {
                (int cell, int local) = Math.DivRem(place, cells.Size);
                for (int k = 0; k < cells.Size; k++)
                {
                    if (cells[cell, local, k] is double entry and not 0)
                        entries.Add(unknowns[cell * cells.Size + k], entry);
                }
            }
        });
    }

    /// <summary>The dissection and the symbolic factorisation of the flow, between no-slip walls.</summary>
    public EliminationTree Analyze()
    {
        Domain domain = Spaces.Domain;
        return new(
            new(domain.Centres.AsSpan().AsSpan2D(domain.Slots, Spaces.Dimension), domain.Neighbours), Pattern(Spaces));
    }

    /// <summary>
    /// The operations of one product, a multiply-add counting two, and the bytes that it must move at least.
    /// </summary>
    public (double Operations, double Bytes) Cost(int width)
    {
        int d = Spaces.Dimension, n = Spaces.Velocity.Element.Count, points = Spaces.Rule.Count, corners = d + 1;
        bool flows = Terms.Part != Part.Heat, heats = Terms.Part != Part.Flow, convects = Terms.ConvectsHeat;
        bool diffuses = Terms.Conduction != 0, hasSources = convects || Terms.Sigma != 0;
        int components = (flows ? d : 0) + (heats ? 1 : 0);

        // Counted in the source of the quadratic basis.
        (int values, int gradients, int sources, int fluxes) = d == 2 ? (39, 38, 48, 48) : (95, 99, 108, 126);
        int convection = points * (2 * d * d + 2 * d + 3), divergence = corners * d + points * (2 * d + 1);
        int scalar = (hasSources ? values + sources : 0) + (convects || diffuses ? gradients : 0)
            + (convects ? convection : hasSources ? points : 0) + (diffuses ? corners * d + fluxes : 0);
        double operations = components * scalar + (flows ? corners * (2 * d + 3) : 0);
        if (Terms.Newton)
            operations += components * (values + gradients + convection) + 2 * divergence + 2 * points;
        if (width > 1)
            operations = n * (scalar + 3 * d * corners) + width * 2 * (components * n * n + 2 * d * corners * n);
        double cellBytes = sizeof(double) * (d * d + 3 + (convects && !Terms.Newton ? corners * points : 0))
            + sizeof(int) * (n + (flows ? corners : 0));

        // The input is read, as is Newton's state; the output is cleared, read and written.
        double cells = Spaces.Domain.Slots, passes = Terms.Newton ? 5 : 4;
        return (cells * operations, cells * cellBytes + passes * sizeof(double) * Rows * width);
    }

    public void Dispose() => Arena.Dispose();

    /// <summary>Only the pressures on the box's edges can lack a free mesh edge to fill their pivots.</summary>
    private static CellPattern Pattern(Discretization spaces)
    {
        int Walls(Space space, int node) => space.Positions([node]).Count(coordinate => coordinate is 0 or 1);
        PivotRole Role(int field, int node) => field == spaces.PressureField
            ? Walls(spaces.Pressure, node) > 1 ? PivotRole.LateConstraint : PivotRole.Constraint
            : Walls(spaces.Velocity, node) > 0 ? PivotRole.Absent : PivotRole.Ordinary;

        PivotRole[] roles = new PivotRole[spaces.RowsOf(Part.Flow)];
        for (int field = 0; field <= spaces.PressureField; field++)
        {
            for (int node = 0; node < spaces.SpaceOf(field).Count; node++)
                roles[spaces.Start(field) + node] = Role(field, node);
        }
        int[] pressures = [.. Enumerable.Range(spaces.StartOf(Part.Pressure), spaces.Pressure.Count)];
        return new(spaces.LocalSizeOf(Part.Flow), spaces.CellUnknowns(Part.Flow), roles, [pressures]);
    }
}
