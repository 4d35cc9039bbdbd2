namespace Plume.Problems;

/// <summary>Chooses the scales of a problem in SI units, once for all its members.</summary>
internal static class ScaleChoice
{
    public const double StandardGravity = 9.80665;

    /// <summary>Given temperatures that are closer, in kelvin, differ by round-off.</summary>
    private const double MinDifference = 1e-9;

    public static Scales Of(Problem problem, Fluid fluid, MemberParameters members, DataMagnitudes magnitudes)
    {
        double? mean = magnitudes.Given?.Middle;
        double level = mean ?? fluid.Temperature ?? 0, length = fluid.Length ?? magnitudes.FluidExtents.Min();
        if (mean is null && problem.Time is not null)
        {
            throw new InputException(
                "initial", "nothing gives this case a temperature to start from", "Give initial.temperature.");
        }
        if (mean is null)
        {
            throw new InputException(
                "boundary", "nothing fixes the temperature of this steady case",
                "Give a boundary a temperature, or an ambient one.");
        }
        FluidProperties properties =
            fluid.Name is { } name ? Named(fluid, name, fluid.Temperature ?? level) : Stated(fluid, members);
        double given = magnitudes.Given!.Value.Width;
        double difference = fluid.TemperatureDifference ?? (given > MinDifference
            ? given
            : magnitudes.Power() * Math.Pow(length, 2 - problem.Mesh.Dimension) / properties.Conductivity);
        Scales scales = new(
            properties,
            length,
            level,
            difference > MinDifference ? difference : 1,
            Gravity(problem.Physics.Gravity, magnitudes),
            fluid.TemperatureUnit,
            fluid.Name is null ? double.NaN : fluid.Temperature ?? level,
            problem.Physics.InfinitePrandtl);
        return Array.TrueForAll([scales.Time, scales.Pressure, scales.HeatFlux, properties.Prandtl], double.IsNormal)
            && double.IsFinite(scales.Rayleigh)
            ? scales
            : throw new InputException(
                "fluid", "its scales are beyond the range of numbers", "Check its properties and the mesh's size.");
    }

    private static double Gravity(Expression[]? gravity, DataMagnitudes magnitudes) =>
        gravity is null ? StandardGravity
        : Array.TrueForAll(gravity, component => component.IsZero) ? 0
        : magnitudes.Gravity(gravity) is > 0 and double size ? size
        : StandardGravity;

    private static FluidProperties Named(Fluid fluid, FluidName name, double temperature)
    {
        double kelvin = fluid.Kelvin(temperature);
        (double low, double high) = NamedFluids.Range(name).Usable;
        string key = fluid.Temperature is null ? "fluid.name" : "fluid.temperature", word = Spelling.WordOf(name);
        if (kelvin < low || kelvin > high)
        {
            throw new InputException(
                key,
                $"{word} is known from {Formatted.Number(low, 5)} to {Formatted.Number(high, 5)} K, and the case has "
                    + $"it at {Formatted.Number(kelvin, 5)} K",
                "Check fluid.temperature_unit, or give the five properties in place of the name.");
        }
        FluidProperties properties = NamedFluids.At(name, kelvin, fluid.Pressure ?? NamedFluids.Atmosphere);
        return properties.Expansion > 0
            ? properties
            : throw new InputException(
                key,
                $"{word} at {Formatted.Number(kelvin, 5)} K shrinks as it warms, which this model does not cover",
                "Keep its mean temperature above 4 °C.");
    }

    /// <summary>Only the expansion, which enters through Ra alone, may differ between the members.</summary>
    private static FluidProperties Stated(Fluid fluid, MemberParameters members)
    {
        double Value(int i, int? member)
        {
            string key = $"fluid.{Fluid.PropertyKeys[i]}";
            if (member is null)
                members.RefuseVaried(fluid.Properties[i], key, evenApart: true);
            double value = fluid.Properties[i].Evaluate(members.Parameters(member ?? 0));
            return double.IsFinite(value) && (value > 0 || (value == 0 && member is not null))
                ? value
                : throw members.Refusal(key, value, member);
        }
        double expansion = Enumerable.Range(0, members.Count).Average(member => Value(4, member));
        return new(Value(0, null), Value(1, null), Value(2, null), Value(3, null), expansion);
    }
}
