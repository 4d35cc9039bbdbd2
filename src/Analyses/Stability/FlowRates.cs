namespace Plume.Analyses;

/// <summary>How fast and how fine the disturbances of a state can be. The factors are estimates.</summary>
/// <param name="Shift">About the fastest rate at which one can grow.</param>
/// <param name="Reach">
/// The highest angular frequency of one that grows: that of a wave as short as the flow's layers are thin, which
/// travels at its greatest speed. In a fluid at rest, only steady modes grow.
/// </param>
/// <param name="WaveNumber">One over the thickness of the boundary layers.</param>
/// <param name="Reynolds">Of the greatest speed and the fluid's size, or the Péclet number if greater.</param>
/// <param name="Sizes">Those of a disturbance with about as much kinetic energy as potential.</param>
internal sealed record FlowRates(double Shift, double Reach, double WaveNumber, double Reynolds, FieldScales Sizes)
{
    public static FlowRates Of(IDiscreteProblem problem, Block state, double rayleigh)
    {
        FieldScales scales = problem.ScalesOf(state, rayleigh);
        SquaredNorms norms = problem.Norms(state, Part.Velocity, gradients: true);
        double length = problem.Sizes.Length, prandtl = problem.Coefficients.Prandtl;
        bool hasFluid = problem.Sizes.HasFluid;
        double speed = hasFluid ? Interval.Of(problem.Layout.Slice(state, Part.Velocity).Span).Magnitude : 0;
        double shear = Math.Sqrt(norms.VelocityGradient[0] / Math.Max(problem.Sizes.FluidVolume, double.Epsilon));
        double reach = norms.Velocity[0] > 0 ? speed * Math.Sqrt(norms.VelocityGradient[0] / norms.Velocity[0]) : 0;

        // Buoyancy works against inertia or viscosity, whichever is the stronger.
        Interval temperatures = Interval.Of(problem.Layout.Values(state, problem.Layout.TemperatureField));
        double lift = hasFluid ? rayleigh * temperatures.Width : 0;
        double buoyant = lift > 0 ? Math.Min(Math.Sqrt(lift * prandtl / length), lift * length / 100) : 0;

        // With 0.4 or 1 in place of 0.6, the searches in the examples take 10 and 20% more steps.
        double shift = Math.Max(0.6 * Math.Max(shear, buoyant / 3), 20 / (length * length));
        double reynolds = speed * length / Math.Min(prandtl, 1);
        double waveNumber = Math.Max(Math.Pow(lift / length, 0.25), Math.Sqrt(reynolds) / length);

        double viscosity = problem.Coefficients.Viscosity;
        double velocity = Math.Max(scales.Velocity, Math.Max(shift * length / 20, 1 / length));
        double pressure = velocity * (viscosity / length + shift * length) + viscosity * lift * length / 10;
        return new(shift, reach, waveNumber, reynolds, scales with { Velocity = velocity, Pressure = pressure });
    }
}
