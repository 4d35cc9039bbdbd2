namespace Plume.Problems;

internal enum FluidName { Air, Argon, Krypton, Water }

/// <summary>
/// Makes a problem one in SI units. It has a name, or its properties. A null scale is chosen from the problem's data.
/// </summary>
internal sealed record Fluid
{
    public FluidName? Name { get; init; }

    /// <summary>Expressions of parameters, in the order of <see cref="FluidProperties"/>.</summary>
    public IReadOnlyList<Expression> Properties { get; init; } = [];

    /// <summary>Whether it only holds the units and scales of solids.</summary>
    public bool IsAbsent => Name is null && Properties.Count == 0;

    /// <summary>The case keys of <see cref="Properties"/>.</summary>
    public static string[] PropertyKeys { get; } =
        ["density", "viscosity", "conductivity", "specific_heat", "expansion"];

    public TemperatureUnit TemperatureUnit { get; init; }

    /// <summary>At which a named fluid is evaluated.</summary>
    public double? Temperature { get; init; }

    /// <summary>Of a named gas.</summary>
    public double? Pressure { get; init; }

    public double? Length { get; init; }

    public double? TemperatureDifference { get; init; }

    public double Kelvin(double temperature) =>
        TemperatureUnit == TemperatureUnit.Kelvin ? temperature : temperature + 273.15;
}
