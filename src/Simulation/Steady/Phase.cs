using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Expressions;
using Plume.Simulation.Problems;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;

namespace Plume.Simulation.Steady;

/// <summary>Where nothing in a problem varies along a periodic axis, a steady pattern can slide along it. This holds the pattern still.</summary>
internal sealed class Phase
{
    private readonly Model model;
    private readonly LinearSystem system;
    private readonly int[] axes;
    private readonly int rigidModes;
    private readonly Block shift;

    public Phase(Model model, LinearSystem system)
    {
        this.model = model;
        this.system = system;
        rigidModes = system.Modes.Count;
        axes = [.. model.Problem.Mesh.PeriodicAxes.Where(IsUniformAlong)];
        shift = axes.Length > 0 ? model.NewState() : default;
    }

    public void Release() => system.Modes.Keep(rigidModes);

    /// <summary>Keeps corrections to the state from sliding its pattern.</summary>
    public void Hold(Block state)
    {
        Release();
        system.RemoveModes(state);
        Space space = model.Spaces.Temperature;
        Block temperature = model.Temperature(state);
        foreach (int axis in axes)
        {
            Block slope = model.Temperature(shift);
            for (int node = 0; node < space.Count; node++)
                slope[node, 0] = space.Derivative(temperature, 0, space.Home(node).Slot, space.Element.Nodes[space.Home(node).Local], axis);
            double size = Math.Sqrt(model.Math.Dot(slope, slope)[0] / space.Count) * model.Length;
            if (size > 0.02 * FieldScales.Of(model, state, 0).Temperature)
                system.Modes.Add(shift);
            system.Invalidate();
        }
    }

    /// <summary>Warns if the pattern is steady only because it was held.</summary>
    public void WarnOfDrift(CoupledEquations equations, Block state, Block residual)
    {
        if (system.Modes.Count == rigidModes)
            return;
        equations.Residual(state, residual);
        for (int mode = rigidModes; mode < system.Modes.Count; mode++)
        {
            double speed = Math.Abs(system.Modes.Drive(residual, mode));
            if (speed > 1e-3 * equations.Scales.Velocity)
                model.Log.Warn($"The pattern was held still, but would drift along the periodic box at a speed of about {Say.Number(speed, 2)}. A transient run shows its real motion.");
        }
    }

    private bool IsUniformAlong(int axis)
    {
        Problem problem = model.Problem;
        Physics physics = problem.Physics;
        IEnumerable<Expression?> data =
        [
            physics.HeatSource, physics.Viscosity, .. physics.BodyForce ?? [], .. physics.Gravity ?? [], .. problem.Solids.Select(solid => solid.HeatSource),
            .. problem.Boundaries.SelectMany(boundary => boundary.Flow is MovingWall wall ? wall.Velocity : []),
            .. problem.Boundaries.SelectMany(boundary => boundary.Thermal switch
            {
                FixedTemperature wall => [wall.Temperature],
                HeatFlux wall => [wall.Flux],
                ConvectiveWall wall => [wall.Coefficient, wall.Ambient],
                _ => Array.Empty<Expression>(),
            }),
        ];
        return problem.Exact is null
            && !data.Any(expression => expression?.DependsOn(Formula.Axes[axis]) ?? false)
            && problem.Solids.All(solid => solid.Box is { } box && box.Low[axis] <= model.Domain.Low[axis] && box.High[axis] >= model.Domain.High[axis]);
    }
}
