using Plume.Assembly.Elements;
using Plume.Assembly.Meshes;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Results;
using Plume.Simulation.Setup;

namespace Plume.Simulation.Diagnostics;

/// <summary>Samples a solution on quadratic cells that cover the whole mesh, with periodic sides apart.</summary>
internal sealed class Snapshots
{
    private readonly Model model;
    private readonly Space plot;
    private readonly double[] points;
    private readonly int[] cells, materials;
    private readonly StreamFunction? streamFunction;

    public Snapshots(Model model)
    {
        this.model = model;
        Domain domain = model.Domain;
        plot = new(domain, Element.Quadratic(domain.Dimension), domain.Slots, model.Arena, wrap: false);
        points = new double[3 * plot.Count];
        for (int i = 0; i < points.Length; i++)
            points[i] = i % 3 < domain.Dimension ? plot.Position(i / 3, i % 3) : 0;

        // Swapping vertices 1 and 2 turns a cell over.
        int[] turned = [0, 2, 1, .. domain.Dimension == 2 ? (int[])[5, 4, 3] : [3, 6, 5, 4, 7, 9, 8]];
        cells = new int[domain.Mesh.CellCount * turned.Length];
        materials = new int[domain.Mesh.CellCount];
        Span<double> unused = stackalloc double[9];
        for (int slot = 0; slot < domain.Slots; slot++)
        {
            int cell = domain.Cells[slot];
            bool positive = Simplex.Invert(domain.Mesh, cell, unused) > 0;
            materials[cell] = domain.SlotMaterials[slot];
            for (int k = 0; k < turned.Length; k++)
                cells[cell * turned.Length + k] = plot.Node(slot, positive ? k : turned[k]);
        }
        streamFunction = domain.Dimension == 2 ? new(model, plot) : null;
    }

    public FieldSnapshot Take(Solution solution)
    {
        Discretization spaces = model.Spaces;
        (string Name, int First, int Count)[] kinds =
            [("temperature", spaces.TemperatureField, 1), ("velocity", 0, spaces.Dimension), ("pressure", spaces.PressureField, 1)];
        List<PointField> fields = [.. kinds.Select(kind =>
            new PointField(kind.Name, kind.Count == 1 ? 1 : 3, Sample(solution.Mean, 0, kind.First, kind.Count)))];
        for (int i = 0; i < kinds.Length && model.Problem.Ensemble is not null; i++)
        {
            double[] deviation = Deviation(solution, kinds[i].First, kinds[i].Count, fields[i].Values);
            fields.Add(fields[i] with { Name = $"{kinds[i].Name}_std", Values = deviation });
        }
        if (streamFunction is not null)
        {
            fields.AddRange(
                new PointField("stream_function", 1, streamFunction.Of(solution.Mean)),
                new PointField("vorticity", 1, Vorticity(solution.Mean)));
        }

        return new(spaces.Dimension, solution.Time, points, cells, materials, fields);
    }

    /// <summary>Velocity and pressure are zero inside solids.</summary>
    private double[] Sample(Block state, int lane, int first, int count)
    {
        Space space = model.Spaces.SpaceOf(first);
        (int Local, double Value)[][] table = [.. plot.Element.Nodes.Select(node =>
            space.Element.Functions.Select((function, local) => (local, Value: function.At(node)))
                .Where(entry => entry.Value != 0).ToArray())];
        int components = count == 1 ? 1 : 3;
        double[] values = new double[components * plot.Count];
        for (int component = 0; component < count; component++)
        {
            Span<double> field = model.Spaces.Field(state, first + component).Span;
            for (int node = 0; node < plot.Count; node++)
            {
                (int slot, int place) = plot.Home(node);
                foreach ((int local, double value) in slot < space.Slots ? table[place] : [])
                    values[node * components + component] += value * field[space.Node(slot, local) * state.Width + lane];
            }
        }
        return values;
    }

    private double[] Deviation(Solution solution, int first, int count, double[] mean)
    {
        double[] squares = new double[mean.Length];
        for (int member = 0; member < model.Members.Count; member++)
        {
            double[] own = Sample(solution.Blocks[member / model.Members.Width], member % model.Members.Width, first, count);
            for (int i = 0; i < own.Length; i++)
                squares[i] += (own[i] - mean[i]) * (own[i] - mean[i]);
        }
        return Array.ConvertAll(squares, sum => Math.Sqrt(sum / model.Members.Count));
    }

    /// <summary>∂v/∂x − ∂u/∂y, averaged by area over the fluid cells around each point.</summary>
    private double[] Vorticity(Block state)
    {
        (Domain domain, Space space) = (model.Domain, model.Spaces.Velocity);
        double[][][] slopes = [.. plot.Element.Nodes.Select(node =>
            space.Element.Derivatives.Select(axis => Array.ConvertAll(axis, function => function.At(node))).ToArray())];
        double[] sums = new double[plot.Count], areas = new double[plot.Count], turns = new double[2 * space.Element.Count];
        Span<double> u = model.Spaces.Field(state, 0).Span, v = model.Spaces.Field(state, 1).Span;
        for (int slot = 0; slot < domain.FluidSlots; slot++)
        {
            for (int i = 0; i < turns.Length; i++)
            {
                (int axis, int local) = Math.DivRem(i, space.Element.Count);
                turns[i] = v[space.Node(slot, local)] * domain.Slope(slot, axis + 1, 0)
                    - u[space.Node(slot, local)] * domain.Slope(slot, axis + 1, 1);
            }
            for (int k = 0; k < slopes.Length; k++)
            {
                double vorticity = 0;
                for (int local = 0; local < space.Element.Count; local++)
                    vorticity += slopes[k][0][local] * turns[local] + slopes[k][1][local] * turns[space.Element.Count + local];
                sums[plot.Node(slot, k)] += domain.Volume(slot) * vorticity;
                areas[plot.Node(slot, k)] += domain.Volume(slot);
            }
        }
        return [.. sums.Zip(areas, (sum, area) => area > 0 ? sum / area : 0)];
    }
}
