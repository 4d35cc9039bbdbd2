namespace Plume.Formats;

/// <summary>Reads [fluid], which puts a case in SI units.</summary>
internal static class FluidReader
{
    private static readonly string[] Examples = ["1.2", "1.8e-5", "0.026", "1006", "3.4e-3"];

    public static Fluid Read(CaseTable table, IReadOnlyCollection<string> parameters, bool mayBeAbsent)
    {
        table.Exclude("name", Fluid.PropertyKeys);
        table.Need("name", "\"air\"", "temperature", "pressure");
        FluidName? name = table["name"]?.Choice<FluidName>();
        bool isAbsent = name is null && Array.TrueForAll(Fluid.PropertyKeys, key => table[key] is null);
        if (isAbsent && !mayBeAbsent)
        {
            throw table.Error(
                "does not say what the fluid is", $"Add name = \"air\", or {string.Join(", ", Fluid.PropertyKeys)}.");
        }
        if (name == FluidName.Water && table["pressure"] is CaseNode pressure)
            throw pressure.Error("is for gases: water is taken at 0.1 MPa", "Remove it.");
        return new()
        {
            Name = name,
            Properties = name is null && !isAbsent
                ? [.. Fluid.PropertyKeys.Zip(
                    Examples, (key, example) => table.Require(key, example).Formula(parameters))]
                : [],
            TemperatureUnit =
                (TemperatureUnit?)table["temperature_unit"]?.Choice(["C", "K"]) ?? TemperatureUnit.Celsius,
            Temperature = table["temperature"]?.Number(),
            Pressure = table["pressure"]?.Positive(),
            Length = table["length"]?.Positive(),
            TemperatureDifference = table["temperature_difference"]?.Positive(),
        };
    }
}
