using Plume.Assembly.Elements;
using Plume.Assembly.Meshes;
using Plume.Assembly.Operators;
using Plume.Assembly.Spaces;
using Plume.Kernels;

namespace Plume.Bench;

/// <summary>One operator of Taylor-Hood elements on a box, on one thread.</summary>
internal sealed class Workload : IDisposable
{
    private readonly Random random = new(1);

    /// <param name="cells">Along each axis.</param>
    public Workload(int dimension, int cells, string name)
    {
        Mesh mesh = new Box([.. Enumerable.Repeat(cells, dimension)]).Build();
        Element quadratic = Element.Quadratic(dimension);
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

    /// <summary>The widest block.</summary>
    public static int BlockWidth => 2 * Simd.Doubles;

    public Arena Arena { get; } = new();

    public Discretization Spaces { get; }

    public BoussinesqOperator Form { get; }

    public Terms Terms { get; }

    public int Rows => Spaces.RowsOf(Terms.Part);

    private static Terms Step =>
        new() { Sigma = 1e3, Inertia = 1, Capacity = 1, Viscosity = 0.71, Conduction = 1, ConvectsMomentum = true, ConvectsHeat = true };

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

    public void Dispose() => Arena.Dispose();
}
