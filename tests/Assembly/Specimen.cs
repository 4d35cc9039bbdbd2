using Plume.Assembly;
using Plume.Kernels;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

/// <summary>
/// Spaces on a unit box of irregular cells of either orientation. The solids fill the second layer of cells along x.
/// </summary>
internal sealed class Specimen : IDisposable
{
    public const string TaylorHood = "P2-P1-P2", LinearHeat = "P2-P1-P1", Mini = "MINI";

    public Specimen(int[] cells, string family, bool solids = false, bool periodic = false, int? fluidCells = null)
    {
        int d = cells.Length;
        Mesh mesh = new Box(cells) { PeriodicAxes = periodic ? [0] : [] }.Build();
        int[] materials = [.. Enumerable.Range(0, mesh.CellCount)
            .Select(cell => cell >= fluidCells || (solids && (int)(CellOrder.Centre(mesh, cell, 0) * cells[0]) == 1)
                ? 1 + cell % 2
                : 0)];
        for (int i = 0; i < mesh.Coordinates.Length; i++)
        {
            mesh.Coordinates[i] +=
                mesh.Coordinates[i] is 0 or 1 || periodic ? 0 : 0.15 * Random.Signed() / cells[i % d];
        }
        for (int cell = 0; cell < mesh.CellCount; cell++)
            Random.Shuffle(mesh.Cells.AsSpan(cell * (d + 1), d + 1));
        Element velocity = family == Mini ? Element.Bubble(d) : Element.Quadratic(d);
        Domain = new(mesh, materials, [new(1, 1), new(7, 0.3), new(0.2, 5)], Arena);
        Spaces = new(Domain, velocity, family == LinearHeat ? Element.Linear(d) : velocity, Arena);
    }

    public static TheoryData<int, string> Families => new()
    {
        { 2, TaylorHood }, { 2, LinearHeat }, { 2, Mini }, { 3, TaylorHood }, { 3, LinearHeat }, { 3, Mini },
    };

    public Arena Arena { get; } = new();

    public Random Random { get; } = new(7);

    public Domain Domain { get; }

    public Discretization Spaces { get; }

    /// <summary>Enough cells for three threads at any vector width, in counts that leave spare slots.</summary>
    public static Specimen Threaded(int dimension, string family, bool solids) =>
        new(dimension == 2 ? [9, 11] : [3, 3, 4], family, solids);

    public static Specimen Small(int dimension, string family, bool solids) =>
        new(dimension == 2 ? [5, 3] : [3, 2, 2], family, solids);

    public BoussinesqOperator Form(Team team) => new(Spaces, new(team, Arena), team, Arena);

    public double[] State() => Random.Vector(Spaces.Rows);

    /// <summary>A state that holds a function of field, position and member at the nodes.</summary>
    public Block Interpolate(int width, Func<int, double[], int, double> function)
    {
        Block state = Arena.Block(Spaces.Rows, width);
        for (int field = 0; field < Spaces.Fields; field++)
        {
            Space space = Spaces.SpaceOf(field);
            for (int i = 0; i < space.Count * width; i++)
            {
                state[Spaces.Start(field) + i / width, i % width] =
                    function(field, space.Positions([i / width]), i % width);
            }
        }
        return state;
    }

    /// <summary>The product of a part's cell matrices with a vector.</summary>
    public double[] Multiply(CellMatrices matrices, Part part, double[] x)
    {
        double[] y = new double[x.Length];
        foreach ((int row, int column, double value) in Entries(matrices, part))
            y[row] += value * x[column];
        return y;
    }

    public IEnumerable<(int Row, int Column, double Value)> Entries(CellMatrices matrices, Part part)
    {
        int[] unknowns = Spaces.CellUnknowns(part);
        int size = matrices.Size;
        for (int i = 0; i < unknowns.Length; i++)
        {
            for (int k = 0; k < size && unknowns[i] >= 0; k++)
            {
                if (unknowns[i - i % size + k] is >= 0 and int column)
                    yield return (unknowns[i], column, matrices[i / size, i % size, k]);
            }
        }
    }

    public CellMatrices Matrices(Part part, Precision precision) =>
        new(Arena, Spaces.SlotsOf(part), Spaces.LocalSizeOf(part), precision);

    public void Dispose() => Arena.Dispose();
}
