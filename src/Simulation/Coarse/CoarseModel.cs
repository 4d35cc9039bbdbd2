using System.Numerics.Tensors;
using Plume.Assembly.Meshes;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Problems;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;

namespace Plume.Simulation.Coarse;

/// <summary>
/// The same problem on a mesh of twice the spacing. It finds the way to a steady state cheaply, and gives multigrid the large scales,
/// on which buoyancy ties flow and heat together.
/// </summary>
internal sealed class CoarseModel
{
    private readonly Model fine;
    private readonly int[] vertexTargets;
    private readonly double level;

    private CoarseModel(Model fine, Problem problem, double level, int[] vertexTargets)
    {
        this.level = level;
        this.fine = fine;
        this.vertexTargets = vertexTargets;
        Model = new(problem, fine.Members, fine.Team, fine.Arena, fine.Log);
        Systems = new(Model);
    }

    public Model Model { get; }

    public LinearSystems Systems { get; }

    /// <summary>From the coarse model to the fine one.</summary>
    public Transfer Up => field ??= new(Model, fine, vertexTargets);

    private Transfer Down => field ??= new(fine, Model, Origins());

    /// <summary>Null where a coarser mesh would not pay, or cannot be had.</summary>
    public static CoarseModel? Of(Model fine)
    {
        if (fine.Spaces.Unknowns < (fine.Dimension == 2 ? 6000 : 12000))
            return null;
        double level = Centring.Level(fine);
        (Problem problem, Domain domain) = (Centring.Shift(fine, level), fine.Domain);
        MeshCoarsening coarsening = new(problem.Mesh, Features(domain));
        if (coarsening.Coarse.CellCount > 0.6 * problem.Mesh.CellCount)
            return null;

        int[] materials = new int[problem.Mesh.CellCount];
        for (int slot = 0; slot < domain.Slots; slot++)
            materials[domain.Cells[slot]] = domain.SlotMaterials[slot];
        int[] Cells(int material) =>
            [.. Enumerable.Range(0, coarsening.CellOrigins.Count).Where(cell => materials[coarsening.CellOrigins[cell]] == material)];
        MeshGroup[] regions = [.. problem.Solids.Select((solid, i) => new MeshGroup(solid.Name, null, Cells(i + 1)))];
        Problem coarse = problem with
        {
            Mesh = coarsening.Coarse with { Regions = regions },
            Solids = [.. problem.Solids.Select(solid => problem.Mesh.IsBox ? solid : solid with { Box = null })],
            Solver = new(LinearSolverKind.Auto, Tolerance: 1e-5),
        };
        try
        {
            return new(fine, coarse, level, coarsening.VertexTargets);
        }
        catch (InputException)
        {
            // The problem is valid on its own mesh, so this one is just too coarse for it.
            return null;
        }
    }

    /// <summary>Interpolates a coarse state on the fine mesh.</summary>
    public void Refine(Block coarse, Block target)
    {
        Up.Interpolate(coarse, target);
        Warm(fine, target, level);
    }

    public void Coarsen(Block state, Block target)
    {
        Down.Interpolate(state, target);
        Warm(Model, target, -level);
    }

    private static void Warm(Model model, Block state, double change)
    {
        Span<double> temperature = model.Temperature(state).Span[..model.Spaces.Temperature.Count];
        TensorPrimitives.Add<double>(temperature, change, temperature);
    }

    /// <summary>The faces in a group, on the outside or between materials, labelled by their groups and materials.</summary>
    private static List<(int[], int)> Features(Domain domain)
    {
        ILookup<Face, int> groups = domain.Mesh.Boundaries
            .SelectMany((group, i) => domain.Faces(group).Select(face => (face, i)))
            .ToLookup(pair => pair.face, pair => pair.i);
        (int Near, int Far) Sides(Face face) =>
            (domain.SlotMaterials[face.Slot], domain.Across(face) < 0 ? -1 : domain.SlotMaterials[domain.Across(face)]);
        HashSet<Face> faces = [.. groups.Select(group => group.Key)];
        for (int i = 0; i < domain.Neighbours.Length; i++)
        {
            Face face = new(i / domain.Corners, i % domain.Corners);
            if ((uint)domain.Across(face) > face.Slot && Sides(face).Near != Sides(face).Far && !domain.IsSpare(face.Slot))
                faces.Add(face);
        }
        int[] Vertices(Face face) => [.. domain.Mesh.Cell(domain.Cells[face.Slot]).ToArray().Where((_, k) => k != face.Opposite)];
        return [.. faces
            .GroupBy(face => (
                Math.Min(Sides(face).Near, Sides(face).Far), Math.Max(Sides(face).Near, Sides(face).Far), string.Join(',', groups[face])))
            .SelectMany((alike, label) => alike.Select(face => (Vertices(face), label)))];
    }

    /// <summary>For each coarse vertex, a fine one that became it.</summary>
    private int[] Origins()
    {
        int[] origins = new int[Model.Domain.Mesh.VertexCount];
        for (int vertex = vertexTargets.Length - 1; vertex >= 0; vertex--)
            origins[vertexTargets[vertex]] = vertex;
        return origins;
    }
}
