namespace Plume.Problems;

internal enum TemperatureUnit { Celsius, Kelvin }

/// <summary>In kg/m³, Pa s, W/(m K), J/(kg K) and 1/K.</summary>
internal sealed record FluidProperties(
    double Density, double Viscosity, double Conductivity, double SpecificHeat, double Expansion)
{
    public double Diffusivity => Conductivity / (Density * SpecificHeat);

    public double Prandtl => Viscosity * SpecificHeat / Conductivity;
}

/// <summary>What makes a case in SI units dimensionless. Temperatures are in the case's unit.</summary>
/// <param name="Level">The temperature that becomes 0.</param>
/// <param name="Difference">The temperature difference that becomes 1.</param>
/// <param name="FluidTemperature">That of a named fluid's properties.</param>
/// <param name="InfinitePrandtl">Whether the Prandtl number is taken as infinite.</param>
internal sealed record Scales(
    FluidProperties Fluid,
    double Length,
    double Level,
    double Difference,
    double Gravity,
    TemperatureUnit TemperatureUnit,
    double FluidTemperature,
    bool InfinitePrandtl)
{
    public double Time => Length * Length / Fluid.Diffusivity;

    public double Velocity => Fluid.Diffusivity / Length;

    public double Pressure => InfinitePrandtl ? Fluid.Viscosity / Time : Fluid.Density * Velocity * Velocity;

    public double HeatFlux => Fluid.Conductivity * Difference / Length;

    public double RayleighPerExpansion => Gravity * Difference * Length * Time * Fluid.Density / Fluid.Viscosity;

    public double Rayleigh => RayleighPerExpansion * Fluid.Expansion;
}
