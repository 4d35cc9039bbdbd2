using System.Numerics.Tensors;
using Plume.Assembly.Meshes;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Problems;
using Plume.Simulation.Setup;

namespace Plume.Simulation.Diagnostics;

/// <summary>
/// The figures that are read from a state at every step: its means, its heat flows and its probes. Reading allocates nothing.
/// </summary>
internal sealed class Gauges
{
    public const int VelocityRms = 0, TemperatureMean = 1;

    private readonly Model model;
    private readonly Block volumes;
    private readonly CellPoint[] probes;

    public Gauges(Model model)
    {
        this.model = model;
        volumes = model.Arena.Block(model.Spaces.Temperature.Rows);
        model.Spaces.Temperature.AddIntegrals(volumes.Span, _ => 1 / model.Volume);
        Areas = [.. model.Thermal.Walls.Select(wall => wall.Faces.Sum(model.Domain.Area))];
        probes = [.. model.Problem.Probes.Select(Locate)];
        Columns =
        [
            "velocity_rms", "temperature_mean",
            .. model.Thermal.Walls.SelectMany(wall => new[] { $"boundaries.{wall.Name}.heat_flow", $"boundaries.{wall.Name}.nusselt" }),
            .. model.Problem.Probes.SelectMany(probe => FieldNames(model.Dimension).Select(name => $"probes.{probe.Name}.{name}")),
        ];
    }

    public IReadOnlyList<string> Columns { get; }

    public double[] Areas { get; }

    /// <summary>In the order of a state.</summary>
    public static string[] FieldNames(int dimension) =>
        [.. Formula.Axes[..dimension].Select(axis => $"velocity_{axis}"), "pressure", "temperature"];

    /// <summary>That of the heat flow; the Nusselt number follows.</summary>
    public static int WallColumn(int wall) => 2 + 2 * wall;

    /// <summary>In a solid the velocity is zero and the pressure undefined.</summary>
    public static double Value(Discretization spaces, Block state, int lane, int field, CellPoint point) =>
        point.Slot < spaces.SpaceOf(field).Slots
            ? spaces.SpaceOf(field).Value(spaces.Field(state, field), lane, point.Slot, point.Barycentric)
            : field == spaces.PressureField ? double.NaN : 0;

    public int ProbeColumn(int probe, int field) => WallColumn(Areas.Length) + probe * model.Spaces.Fields + field;

    /// <param name="velocitySquares">‖u‖² of the same member.</param>
    public void Read(Block state, int lane, double velocitySquares, ReadOnlySpan<double> heatFlows, Span<double> row)
    {
        row[VelocityRms] = Math.Sqrt(velocitySquares / model.FluidVolume);
        row[TemperatureMean] = model.Math.Sum(model.Temperature(state), volumes)[lane];
        for (int wall = 0; wall < Areas.Length; wall++)
            (row[WallColumn(wall)], row[WallColumn(wall) + 1]) = (heatFlows[wall], Math.Abs(heatFlows[wall]) / Areas[wall]);
        for (int probe = 0; probe < probes.Length; probe++)
        {
            for (int field = 0; field < model.Spaces.Fields; field++)
                row[ProbeColumn(probe, field)] = Value(model.Spaces, state, lane, field, probes[probe]);
        }
    }

    private CellPoint Locate(Probe probe)
    {
        if (PointLocator.Find(model.Domain, probe.Point) is { } found)
            return found;
        Mesh mesh = model.Problem.Mesh;
        int nearest = Enumerable.Range(0, mesh.VertexCount).MinBy(vertex => TensorPrimitives.Distance(mesh.Vertex(vertex), probe.Point));
        throw new InputException(
            $"probes.{probe.Name}",
            $"{Say.Point(probe.Point)} lies outside the mesh",
            $"Move it inside: the nearest vertex is {Say.Point(mesh.Vertex(nearest).ToArray())}.");
    }
}
