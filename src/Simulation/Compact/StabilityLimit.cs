using Plume.Kernels;

namespace Plume.Simulation.Compact;

/// <summary>The steps that keep the scheme's eigenvalues inside the stable region of classical Runge-Kutta.</summary>
internal sealed class StabilityLimit(CompactModel model)
{
    /// <summary>How far the region reaches along the negative and the imaginary axis.</summary>
    private const double RealReach = 2.785, ImaginaryReach = 2.828;

    /// <summary>The greatest frequency of convection, in cells crossed per unit time: of the temperature, and of the vorticity.</summary>
    private const double HeatWave = 1.372, VorticityWave = 1.9;

    private const double Safety = 0.95;

    /// <summary>The fastest decay: that of the chequerboard, in the temperature or the vorticity.</summary>
    private readonly double decay =
        Math.Max(16.0 / 3, 8 * model.Prandtl) * (Math.Pow(model.Grid.X.Spacing, -2) + Math.Pow(model.Grid.Y.Spacing, -2));

    private readonly double stratification = model.Prandtl * model.Rayleigh / Math.Min(model.Grid.X.Spacing, model.Grid.Y.Spacing);

    /// <summary>Beyond this, diffusion or convection alone is unstable.</summary>
    public double Longest(Totals state) => Math.Min(RealReach / decay, ImaginaryReach / (HeatWave * state.Crossings));

    /// <summary>
    /// A step that is safe for both together, and for buoyancy waves. The waves that decay fastest are not those that turn fastest,
    /// so the two rates add as cubes.
    /// </summary>
    public double Chosen(Totals state)
    {
        double turn = (VorticityWave * state.Crossings + Math.Sqrt(stratification * (state.Most - state.Least))) / decay;
        return Safety * RealReach / (decay * Math.Cbrt(1 + turn * turn * turn));
    }
}
