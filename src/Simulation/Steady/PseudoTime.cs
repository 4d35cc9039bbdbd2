using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;

namespace Plume.Simulation.Steady;

/// <summary>
/// Lets a flow settle by linearised backward Euler steps that lengthen as it does, and so turn into Newton's method.
/// Unlike Newton's method, it moves away from unstable states.
/// </summary>
internal sealed class PseudoTime(Model model, CoupledEquations equations)
{
    private const double AimedChange = 0.15, LargestChange = 0.6, SettledChange = 0.01;
    private const int MostSteps = 100;

    private readonly Block residual = model.NewState(), change = model.NewState();

    /// <summary>Says whether x has come close to a steady state.</summary>
    public bool Relax(Block x)
    {
        equations.Rescale(x);
        double diffusionTime = model.Length * model.Length / Math.Min(1, model.Prandtl);
        double step = Math.Min(0.01 * model.Length * model.Length, 0.2 * model.Length / equations.Scales.Velocity);
        for (int count = 0; count < MostSteps; count++)
        {
            equations.Sigma = 1 / step;
            model.Math.Combine(equations.Past, [x], [equations.Sigma]);
            equations.Residual(x, residual);
            equations.Rescale(x);
            double size = equations.SolveLinearized(residual, change, 0.02) ? Size() : double.PositiveInfinity;
            equations.Iterated(size);
            if (size <= LargestChange)
                model.Math.Combine(x, [x, change], [1, -1]);
            if (size < SettledChange && step > diffusionTime)
                return true;
            step *= size <= LargestChange ? Math.Clamp(AimedChange / size, 0.5, 4) : 0.25;
        }
        return false;
    }

    /// <summary>Without inertia, no step is short enough to hold the velocity back.</summary>
    private double Size() => model.Inertia == 0 ? equations.RelativeSize(change, Part.Heat) : equations.RelativeSize(change);
}
