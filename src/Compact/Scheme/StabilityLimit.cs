namespace Plume.Compact;

/// <summary>The steps that keep the scheme's eigenvalues inside the stable region of classical Runge-Kutta.</summary>
internal sealed class StabilityLimit(Grid grid, double prandtl, double rayleigh, WallVorticity? wallVorticity)
{
    /// <summary>How far the region reaches along the negative and the imaginary axis.</summary>
    private const double RealReach = 2.785, ImaginaryReach = 2.828;

    /// <summary>
    /// The greatest frequency of convection, in cells crossed per unit time: of the temperature, and of the vorticity.
    /// </summary>
    private const double HeatWave = 1.372, VorticityWave = 1.9;

    /// <summary>A margin for the flow's change within a step.</summary>
    private const double Safety = 0.95;

    private readonly double decay = FastestDecay(grid, prandtl, wallVorticity);
    private readonly double stratification = prandtl * rayleigh / Math.Min(grid.X.Spacing, grid.Y.Spacing);

    /// <summary>The limit that diffusion or convection sets alone.</summary>
    public double Longest(Totals state) => Math.Min(RealReach / decay, ImaginaryReach / (HeatWave * state.CourantRate));

    /// <summary>
    /// A step that is safe for both together, and for buoyancy waves. The waves that decay fastest are not those that
    /// turn fastest, so the two rates add as cubes.
    /// </summary>
    public double Chosen(Totals state)
    {
        double turn =
            (VorticityWave * state.CourantRate + Math.Sqrt(stratification * (state.Most - state.Least))) / decay;
        return Safety * RealReach / (decay * Math.Cbrt(1 + turn * turn * turn));
    }

    /// <summary>
    /// That of the chequerboard, in the temperature or the vorticity. In long cells a mode of the wall vorticity is
    /// faster still; the factors bound its computed eigenvalues for side ratios from 1 to 100.
    /// </summary>
    private static double FastestDecay(Grid grid, double prandtl, WallVorticity? wallVorticity)
    {
        double xx = Math.Pow(grid.X.Spacing, -2);
        double yy = Math.Pow(grid.Y.Spacing, -2);
        double excess = wallVorticity == WallVorticity.FourPoint ? 0.39 : 0.16;
        return Math.Max(16.0 / 3, 8 * prandtl * (1 + excess * Math.Pow((xx - yy) / (xx + yy), 2))) * (xx + yy);
    }
}
