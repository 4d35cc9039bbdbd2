namespace Plume.Problems;

/// <summary>The properties of the fluids that a case may name. Temperatures are in kelvin.</summary>
internal static class NamedFluids
{
    public const double Atmosphere = 101_325;

    /// <summary>Where a fluid's formulae mean something at all, and where they are good.</summary>
    public static (Interval Usable, Interval Trusted) Range(FluidName name) =>
        name == FluidName.Water
            ? (new Interval(253.15, 383.15), new Interval(273.15, 373.15))
            : (new(125, 2000), new(200, 450));

    /// <summary>The gases are the linear fits of LBNL's Windows-CalcEngine, with the ideal gas law.</summary>
    public static FluidProperties At(FluidName name, double t, double pressure = Atmosphere)
    {
        FluidProperties Gas(double molarMass, double conductivity, double viscosity, double specificHeat) =>
            new(pressure * molarMass / (8314.462618 * t), viscosity, conductivity, specificHeat, 1 / t);
        return name switch
        {
            FluidName.Air => Gas(28.97, 2.8733e-3 + 7.76e-5 * t, 3.7233e-6 + 4.94e-8 * t, 1002.737 + 0.012324 * t),
            FluidName.Argon => Gas(39.948, 2.2848e-3 + 5.1486e-5 * t, 3.3786e-6 + 6.4514e-8 * t, 521.929),
            FluidName.Krypton => Gas(83.8, 9.443e-4 + 2.826e-5 * t, 2.213e-6 + 7.777e-8 * t, 248.09),
            _ => Water(t),
        };
    }

    /// <summary>Liquid water at 0.1 MPa, by IAPWS's supplementary release SR6-08 (2011).</summary>
    private static FluidProperties Water(double t)
    {
        const double GasConstant = 461.51805, Reducing = 10, Pressure = 1e5;
        double alpha = Reducing / (593 - t), beta = Reducing / (t - 232);
        (double, double)[] gibbsAlpha = [(-1.661470539e5, 4), (2.708781640e6, 5), (-1.557191544e8, 7)];
        (double, double)[] gibbsBeta = [(-8.237426256e-1, 2), (1.908956353, 3), (-2.017597384, 4), (8.546361348e-1, 5)];
        (double, double)[] volumeAlpha =
            [(6.74458446e3, 4), (-2.22521604e5, 5), (1.00231247e8, 7), (-1.63552118e9, 8), (8.32299658e9, 9)];
        (double, double)[] volumeBeta =
            [
                (5.78545292e-3, 1), (-1.53195665e-2, 2), (3.11337859e-2, 3), (-4.23546241e-2, 4), (3.38713507e-2, 5),
                (-1.19946761e-2, 6),
            ];
        double volume = 1.93763157e-2 + Sum(volumeAlpha, alpha) + Sum(volumeBeta, beta);
        return new(
            Density: Pressure / (GasConstant * Reducing * volume),
            Viscosity: 1e-6 * Sum([(280.68, -1.9), (511.45, -7.7), (61.131, -19.6), (0.45903, -40)], t / 300),
            Conductivity: Sum([(1.6630, -1.15), (-1.7781, -3.4), (1.1567, -6), (-0.432115, -7.6)], t / 300),
            SpecificHeat: GasConstant
                * (8.983025854
                    - t / Reducing * (Sum(Rise(Rise(gibbsAlpha)), alpha) + Sum(Rise(Rise(gibbsBeta)), beta))),
            Expansion: (Sum(Rise(volumeAlpha), alpha) - Sum(Rise(volumeBeta), beta)) / (Reducing * volume));
    }

    private static double Sum((double Factor, double Power)[] terms, double x) =>
        terms.Sum(term => term.Factor * Math.Pow(x, term.Power));

    /// <summary>The derivative by the reduced temperature, which is α² for α and −β² for β, less that sign.</summary>
    private static (double, double)[] Rise((double Factor, double Power)[] terms) =>
        Array.ConvertAll(terms, term => (term.Factor * term.Power, term.Power + 1));
}
