using System.Text.Json;

namespace Plume.Formats;

/// <summary>Writes a document's units, and for a case in SI its scales and its fluid.</summary>
internal static class UnitsJson
{
    public static void WriteUnits(this Utf8JsonWriter json, Units units)
    {
        json.WriteString("units", units.Scales is null ? "dimensionless" : "SI");
        if (units.Scales is not { } scales)
            return;
        json.WriteString("temperature_unit", scales.TemperatureUnit == TemperatureUnit.Kelvin ? "K" : "C");
        json.WriteRealsByName("scales",
        [
            ("length", scales.Length), ("time", scales.Time), ("velocity", scales.Velocity),
            ("pressure", scales.Pressure),
            ("temperature", scales.Level), ("temperature_difference", scales.ReportedDifference),
            ("heat_flux", scales.ReportedHeatFlux),
            ("gravity", scales.ReportedGravity),
        ]);
        if (!scales.HasFluid)
            return;
        FluidProperties fluid = scales.Fluid;
        json.WriteRealsByName("fluid",
        [
            ("temperature", scales.FluidTemperature), ("density", fluid.Density), ("viscosity", fluid.Viscosity),
            ("conductivity", fluid.Conductivity), ("specific_heat", fluid.SpecificHeat), ("expansion", fluid.Expansion),
        ]);
    }
}
