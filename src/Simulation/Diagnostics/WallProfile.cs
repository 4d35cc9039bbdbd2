using System.Numerics.Tensors;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Results;
using Plume.Simulation.Setup;
using Plume.Simulation.Walls;
using Plume.Solvers;

namespace Plume.Simulation.Diagnostics;

/// <summary>
/// The local heat transfer at a wall's nodes. A flux is known by its integrals against the basis functions, and the wall's mass matrix,
/// which this class applies, turns those into nodal values.
/// </summary>
internal sealed class WallProfile : ILinearOperator
{
    private readonly Model model;
    private readonly Wall wall;
    private readonly FaceQuadrature faces;
    private readonly int[] nodes, places;

    public WallProfile(Model model, Wall wall)
    {
        this.model = model;
        this.wall = wall;
        faces = new(model.Spaces.Temperature, wall.Faces);
        int[] all = [.. wall.Faces.SelectMany(model.Spaces.Temperature.Nodes)];
        nodes = [.. all.Distinct()];
        Dictionary<int, int> numbers = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        places = Array.ConvertAll(all, node => numbers[node]);
    }

    public static Table Table(
        string name, int dimension, IEnumerable<(double[] Point, double Temperature, double Flux, double GradientFlux)> nodes) => new(
        TableKind.Wall,
        name,
        [.. Formula.Axes[..dimension], "temperature", "heat_flux", "nusselt", "nusselt_gradient"],
        [.. nodes.Select(node =>
            (double[])[.. node.Point, node.Temperature, node.Flux, Math.Abs(node.Flux), Math.Abs(node.GradientFlux)])]);

    /// <summary>The heat flow into the domain that the temperature gradient gives.</summary>
    public double GradientFlow(Block state) => Enumerable.Range(0, faces.Count).Sum(point => GradientHeat(state, point));

    public Table Table(Solution solution, HeatMeter meter)
    {
        using Arena arena = new();
        int rows = Arena.RoundUp(nodes.Length, Block.Alignment), d = model.Dimension;
        Block residualLoads = arena.Block(rows), gradientLoads = arena.Block(rows), diagonal = arena.Block(rows);
        for (int point = 0; point < faces.Count; point++)
        {
            (int face, int within) = Math.DivRem(point, faces.PointsPerFace);
            ReadOnlySpan<double> functions = faces.Functions(point);
            ReadOnlySpan<double> loads = within == 0 ? meter.Loads(solution.Balance, wall.Faces[face]) : [];
            double heat = GradientHeat(solution.Mean, point);
            for (int k = 0; k < functions.Length; k++)
            {
                int place = places[face * functions.Length + k];
                residualLoads[place, 0] += loads.IsEmpty ? 0 : loads[k];
                gradientLoads[place, 0] += heat * functions[k];
                diagonal[place, 0] += faces.Weights[point] * functions[k] * functions[k];
            }
        }
        TensorPrimitives.Reciprocal<double>(diagonal.Span[..nodes.Length], diagonal.Span);
        ConjugateGradients solver = new(model.Math, arena, rows, 1);
        Block Solve(Block loads)
        {
            Block flux = arena.Block(rows);
            KrylovGoal goal = new() { Reduction = 1e-11, MaxIterations = 200 };
            if (!solver.Solve(this, new Diagonal(model.Math, diagonal), loads, flux, goal).Converged)
                flux.Span.Fill(double.NaN);
            return flux;
        }

        (Block temperature, Block flux, Block gradient) = (model.Temperature(solution.Mean), Solve(residualLoads), Solve(gradientLoads));
        double[][] positions = Array.ConvertAll(nodes, node => model.Spaces.Temperature.Positions([node]));
        return Table(wall.Name, d, (d == 2 ? AlongTheWall(positions) : ByPosition(positions))
            .Select(i => (positions[i], temperature[nodes[i], 0], flux[i, 0], gradient[i, 0])));
    }

    public void Apply(Block x, Block y)
    {
        Span<double> source = x.Span, target = y.Span;
        target.Clear();
        for (int point = 0; point < faces.Count; point++)
        {
            ReadOnlySpan<double> functions = faces.Functions(point);
            ReadOnlySpan<int> own = places.AsSpan(point / faces.PointsPerFace * functions.Length, functions.Length);
            double value = 0;
            for (int k = 0; k < own.Length; k++)
                value += functions[k] * source[own[k]];
            for (int k = 0; k < own.Length; k++)
                target[own[k]] += faces.Weights[point] * value * functions[k];
        }
    }

    private static IEnumerable<int> ByPosition(double[][] positions) =>
        Enumerable.Range(0, positions.Length).Order(Comparer<int>.Create((a, b) => positions[a].AsSpan().SequenceCompareTo(positions[b])));

    private double GradientHeat(Block state, int point)
    {
        Material material = model.Domain.Materials[model.Domain.SlotMaterials[wall.Faces[point / faces.PointsPerFace].Slot]];
        return faces.Weights[point] * material.Conductivity * faces.OutwardDerivative(model.Temperature(state), 0, point);
    }

    /// <summary>Walks each piece of a curve from an end, or from its leftmost node if it is closed.</summary>
    private IEnumerable<int> AlongTheWall(double[][] positions)
    {
        ILookup<int, int> beside = places.Chunk(faces.NodesPerFace)
            .SelectMany(face => face.SelectMany(_ => face, (a, b) => (a, b)))
            .ToLookup(pair => pair.a, pair => pair.b);
        bool[] visited = new bool[nodes.Length];
        bool IsEnd(int place) =>
            beside[place].Count() == faces.NodesPerFace && model.Spaces.Temperature.Home(nodes[place]).Local < model.Domain.Corners;
        foreach (int start in ByPosition(positions).OrderByDescending(IsEnd))
        {
            for (int? place = start; place is int here && !visited[here];)
            {
                visited[here] = true;
                yield return here;
                place = beside[here].Where(other => !visited[other]).Cast<int?>()
                    .MinBy(other => TensorPrimitives.Distance<double>(positions[here], positions[other!.Value]));
            }
        }
    }
}
