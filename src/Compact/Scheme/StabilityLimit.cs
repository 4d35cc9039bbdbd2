using System.Numerics;

namespace Plume.Compact;

/// <summary>The steps that keep the scheme's eigenvalues inside the stable region of its Runge-Kutta methods.</summary>
internal sealed class StabilityLimit(Grid grid, double prandtl, double rayleigh, WallVorticity? wallVorticity)
{
    /// <summary>A margin for the flow's change within a step.</summary>
    private const double Safety = 0.95;

    /// <summary>The greatest frequency of the temperature's convection, in cells crossed per unit time.</summary>
    private const double HeatWave = 1.372;

    /// <summary>Rates are rounded up by at most this factor, so that the limits seldom have to be found anew.</summary>
    private const double Rounding = 1.01;

    /// <summary>The wave numbers that are tried along each axis, and the directions of a region's reach.</summary>
    private const int WaveNumbers = 12, Directions = 64;

    private static readonly double[] FourReach = Reach(z => 1 + z * (1 + z / 2 * (1 + z / 3 * (1 + z / 4))));

    private static readonly double[] TenReach =
        Reach(z => 0.04 + 0.72 * Complex.Pow(1 + z / 6, 5) + 0.24 * Complex.Pow(1 + z / 6, 10));

    private readonly Wave[] waves = [.. Waves(grid, prandtl, wallVorticity)];
    private readonly double stratification = prandtl * rayleigh / Math.Min(grid.X.Spacing, grid.Y.Spacing);
    private (double Courant, double Buoyant) known = (double.NaN, double.NaN);
    private double four, ten;

    /// <summary>The limit that diffusion or convection sets alone, on four stages.</summary>
    public double Longest(Totals state) =>
        Math.Min(FourReach[0] / waves.Max(wave => wave.Decay), FourReach[^1] / (HeatWave * state.CourantRate));

    /// <summary>A step that is safe for both together, and for buoyancy waves.</summary>
    public double Chosen(Stages stages, Totals state)
    {
        static double Rounded(double rate) => Math.Pow(Rounding, Math.Ceiling(Math.Log(rate, Rounding)));
        (double Courant, double Buoyant) rates =
            (Rounded(state.CourantRate), Rounded(Math.Sqrt(stratification * (state.Most - state.Least))));
        if (rates != known)
        {
            known = rates;
            four = ten = double.PositiveInfinity;
            foreach (Wave wave in waves)
            {
                // Buoyancy is quickest in the long waves, where convection is slowest.
                double turn = double.Hypot(wave.Turn * rates.Courant, rates.Buoyant);
                double size = double.Hypot(wave.Decay, turn);
                double place = double.Atan2Pi(turn, wave.Decay) * 2 * Directions;
                int before = Math.Clamp((int)place, 0, Directions - 1);
                four = Math.Min(four, double.Lerp(FourReach[before], FourReach[before + 1], place - before) / size);
                ten = Math.Min(ten, double.Lerp(TenReach[before], TenReach[before + 1], place - before) / size);
            }
        }
        return Safety * (stages == Stages.Four ? four : ten);
    }

    /// <summary>How far a method's stable region reaches, from the negative axis round to the imaginary one.</summary>
    private static double[] Reach(Func<Complex, Complex> growth) => [.. Enumerable.Range(0, Directions + 1).Select(i =>
    {
        Complex direction = Complex.FromPolarCoordinates(1, Math.PI * (1 - 0.5 * i / Directions));
        double reach = 1;
        for (double stride = 0.5; stride > 1e-5;)
        {
            if (growth((reach + stride) * direction).Magnitude <= 1)
                reach += stride;
            else
                stride /= 2;
        }
        return Math.Round(reach, 3, MidpointRounding.ToZero);
    })];

    /// <summary>
    /// The Fourier modes of both fields, in a uniform flow along the worse axis. In long cells a mode of the
    /// wall vorticity decays faster still; the factors bound its computed eigenvalues for side ratios from 1 to 100.
    /// </summary>
    private static IEnumerable<Wave> Waves(Grid grid, double prandtl, WallVorticity? wallVorticity)
    {
        double xx = Math.Pow(grid.X.Spacing, -2), yy = Math.Pow(grid.Y.Spacing, -2);
        double excess = wallVorticity == WallVorticity.FourPoint ? 0.39 : 0.16;
        yield return new(8 * prandtl * (1 + excess * Math.Pow((xx - yy) / (xx + yy), 2)) * (xx + yy), 0);
        for (int i = 1; i < (WaveNumbers + 1) * (WaveNumbers + 1); i++)
        {
            double a = Math.PI * (i % (WaveNumbers + 1)) / WaveNumbers;
            double b = Math.PI * (i / (WaveNumbers + 1)) / WaveNumbers;
            double sx = Math.Pow(Math.Sin(a / 2), 2), sy = Math.Pow(Math.Sin(b / 2), 2), average = 1 - (sx + sy) / 3;
            yield return new(
                4 * prandtl * (sx * xx + sy * yy - sx * sy * (xx + yy) / 3) / average,
                Math.Max(Math.Sin(a) * (1 + (sx - sy) / 3), Math.Sin(b) * (1 + (sy - sx) / 3)) / average);
            yield return new(
                4 * (sx * (1 + sx / 3) * xx + sy * (1 + sy / 3) * yy),
                Math.Max(Math.Sin(a) * (1 + 2 * sx / 3), Math.Sin(b) * (1 + 2 * sy / 3)));
        }
    }

    /// <param name="Turn">Its frequency, for each cell that the flow crosses in unit time.</param>
    private readonly record struct Wave(double Decay, double Turn);
}
