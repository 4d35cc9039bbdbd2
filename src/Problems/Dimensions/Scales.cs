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
    /// <summary>False where the properties are a solid's, since there are only solids.</summary>
    public bool HasFluid { get; init; } = true;

    /// <summary>
    /// Whether heaters set the temperature difference of Ra and Nu, which only the solution then shows.
    /// </summary>
    public bool FollowsHeating { get; init; }

    /// <summary>The ΔT of Ra and of the Nusselt numbers: that of a state, or an estimate before there is one.</summary>
    public double ReportedDifference { get; init; } = Difference;

    /// <summary>The g of Ra, likewise.</summary>
    public double ReportedGravity { get; init; } = Gravity;

    /// <summary>The reported Ra over that of the equations.</summary>
    public double RayleighFactor => ReportedDifference / Difference * (Gravity > 0 ? ReportedGravity / Gravity : 1);

    public double Time => Length * Length / Fluid.Diffusivity;

    public double Velocity => Fluid.Diffusivity / Length;

    public double Pressure => InfinitePrandtl ? Fluid.Viscosity / Time : Fluid.Density * Velocity * Velocity;

    public double HeatFlux => Fluid.Conductivity * Difference / Length;

    public double ReportedHeatFlux => Fluid.Conductivity * ReportedDifference / Length;

    public double RayleighPerExpansion => Gravity * Difference * Length * Time * Fluid.Density / Fluid.Viscosity;

    public double Rayleigh => RayleighPerExpansion * Fluid.Expansion;
}
