namespace Plume.Problems;

/// <summary>
/// Warns where a case in SI units leaves what the model describes: before a run by its data, and after it by its fluid.
/// </summary>
internal sealed class ValidityChecks(Problem problem, Scales scales, DataMagnitudes magnitudes, WarningLog warnings)
{
    /// <summary>Judgements of where constant properties become doubtful.</summary>
    private const double MaxDensityChange = 0.1, MaxPropertyRatio = 1.5, MaxImperfection = 0.05;

    /// <summary>Air in a square cavity stops being steady near this Rayleigh number.</summary>
    public const double UnsteadyOnWidth = 2e8;

    /// <summary>
    /// A wall's boundary layer turns turbulent near the first, in a gap that is wide enough for the second.
    /// </summary>
    private const double TurbulentOnHeight = 1e9, WideGap = 1e5;

    /// <summary>The flow in a slot at least so tall for its width breaks into cells near this Grashof number.</summary>
    private const double TallSlot = 12, CellularGrashof = 8000;

    /// <summary>
    /// Judgements, in metres. A turbulent case above the first, or any above the second, may have been drawn in
    /// millimetres.
    /// </summary>
    private const double Large = 3, Huge = 30;

    /// <summary>
    /// A judgement, in kelvin: how far the fluid may be, on average, from the temperature of its properties.
    /// </summary>
    private const double MaxDrift = 10;

    private readonly HashSet<string> said = [];
    private double gravityFactor = 1;

    private Fluid Fluid => problem.Fluid!;

    private string Degrees => new Units(scales, problem.Mesh.Dimension).Temperature.Symbol;

    public void OfData()
    {
        double size = magnitudes.BodySize ?? magnitudes.FluidExtents.Max();
        double driving =
            scales.FollowsHeating ? scales.ReportedDifference
                : magnitudes.Members.DefaultIfEmpty(magnitudes.Given).Max(range => range.Width);
        if (!scales.InfinitePrandtl && (size > Huge || (size > Large && IsTurbulent(driving))))
        {
            warnings.Warn(
                $"The fluid is {Formatted.Number(size)} m across. If its lengths are in millimetres, "
                + (problem.Mesh.IsBox ? "divide them by 1000: the case is in metres." : "set mesh.scale = 0.001."));
        }
        foreach ((double low, double high) in magnitudes.Members.OrderByDescending(range => range.Width))
            OfRange(low, high, high - low);
        if (Fluid.Substance is { IsWater: false } gas
            && NamedFluids.Imperfection(gas, Fluid.Kelvin(scales.FluidTemperature),
            Fluid.Pressure ?? NamedFluids.Atmosphere) is > MaxImperfection and double error)
        {
            warnings.Warn(
                $"At this pressure and temperature {gas} is far from an ideal gas, so Ra may be off by "
                + $"{Formatted.Percent(error)} or more. Give the five properties in place of the name.");
        }

        if (problem.Physics.Viscosity is { } factor && factor.IsUniform())
        {
            double value = factor.Evaluate(new Dictionary<string, double>(problem.Parameters)
            {
                [Symbols.Time] = 0,
                [Symbols.Temperature] = scales.Level,
            });
            if (value is < 0.02 or > 50)
            {
                warnings.Warn(
                    "physics.viscosity is a factor on the fluid's, not in Pa s. At the mean temperature it is "
                        + $"{Formatted.Number(value)}.");
            }
        }
    }

    /// <summary>Takes the dimensionless temperatures that one member's fluid has ended with, and the gravity.</summary>
    /// <param name="across">The greatest difference within one body of fluid.</param>
    public void OfFluid((double Least, double Mean, double Most) found, double across, double gravity)
    {
        gravityFactor = scales.Gravity > 0 ? gravity / scales.Gravity : 1;
        double Real(double scaled) => scales.Level + scales.Difference * scaled;
        OfRange(Real(found.Least), Real(found.Most), scales.Difference * across);
        double width = magnitudes.GapExtents.Min();
        double height = magnitudes.GapExtents[^1];
        double grashof = Rayleigh(scales.Difference * across, width) / scales.Fluid.Prandtl;
        bool isUntested = problem.Unstable == Unstable.Ignore || problem.Method.Element == ElementFamily.Compact4;
        if (problem.Time is null && isUntested && !scales.InfinitePrandtl && height > TallSlot * width
            && grashof > CellularGrashof * (1 + 5 * width / height))
        {
            Once(
                "cells",
                $"At a Grashof number of {Formatted.Number(grashof, 2)} the flow in so tall a gap breaks into cells. "
                + "The steady answer may then be unstable, and understate the heat flow by several per cent. Add "
                + "[time] to find out.");
        }
        // In the open nearly all the fluid is at the ambient temperature, and only the film around the body counts.
        double typical = Real(problem.HasOpenings ? (found.Least + found.Most) / 2 : found.Mean);
        if (Fluid.Temperature is null && Math.Abs(typical - scales.FluidTemperature) > MaxDrift)
        {
            Once(
                "drift",
                $"The fluid's properties are those at {Formatted.Number(scales.FluidTemperature)} {Degrees}, and its "
                + $"{(problem.HasOpenings ? "film" : "mean")} temperature came to {Formatted.Number(typical, 3)} "
                + $"{Degrees}. Set fluid.temperature = {Formatted.Number(typical, 3)}.");
        }
    }

    private void OfRange(double low, double high, double across)
    {
        string range = $"from {Formatted.Number(low)} to {Formatted.Number(high)} {Degrees}";
        const string Doubt = "The Boussinesq approximation is doubtful";
        double change = problem.FollowsDensity
            ? problem.DensitiesIn(new(low, high)).Width / scales.Fluid.Density
            : scales.Fluid.Expansion * (high - low);
        if (scales.Gravity > 0 && change > MaxDensityChange)
            Once("properties", $"{Doubt}: {range} the density changes by {Formatted.Percent(change)}.");
        if (Fluid.Substance is { } name)
        {
            (double coldest, double warmest) = NamedFluids.Range(name).Trusted;
            if (Fluid.Kelvin(low) < coldest - 0.5 || Fluid.Kelvin(high) > warmest + 0.5)
            {
                Once(
                    "range",
                    $"The temperatures run {range}, and "
                    + (name.IsWater
                        ? "water freezes or boils there"
                        : $"the gas's fits are for about {coldest} to {warmest} K")
                    + ". Check fluid.temperature_unit, or give the five properties in place of the name.");
            }
            FluidProperties cold = NamedFluids.At(name, Math.Clamp(Fluid.Kelvin(low), coldest, warmest));
            FluidProperties warm = NamedFluids.At(name, Math.Clamp(Fluid.Kelvin(high), coldest, warmest));
            if (scales.Gravity > 0 && ((!problem.FollowsDensity && warm.Expansion > MaxPropertyRatio * cold.Expansion)
                || cold.Viscosity > MaxPropertyRatio * warm.Viscosity))
            {
                string what = problem.FollowsDensity ? "viscosity" : "expansion or the viscosity";
                Once("properties", $"{Doubt}: {range} the {what} changes by more than half.");
            }
        }
        if (!scales.InfinitePrandtl && IsTurbulent(across))
        {
            double size = magnitudes.BodySize ?? magnitudes.GapExtents.Min();
            Once(
                "turbulence",
                $"Ra is {Formatted.Number(Rayleigh(across, size), 2)} on the "
                + (magnitudes.BodySize is null ? "fluid's width" : "body's size")
                + ", so the real flow may be unsteady or turbulent. Plume has no turbulence model, and a laminar "
                + "answer would understate the heat flow.");
        }
    }

    private double Rayleigh(double difference, double length) =>
        gravityFactor * scales.Rayleigh * difference / scales.Difference * Math.Pow(length / scales.Length, 3);

    private bool IsTurbulent(double difference)
    {
        if (magnitudes.BodySize is double size)
            return Rayleigh(difference, size) > TurbulentOnHeight;
        double onWidth = Rayleigh(difference, magnitudes.GapExtents.Min());
        return onWidth > UnsteadyOnWidth
            || (onWidth > WideGap && Rayleigh(difference, magnitudes.GapExtents[^1]) > TurbulentOnHeight);
    }

    private void Once(string subject, string warning)
    {
        if (said.Add(subject))
            warnings.Warn(warning);
    }
}
