using Plume.Simulation.Problems;

namespace Plume.Simulation.Stepping;

/// <summary>
/// One step's formulae. The equations hold for x = x(tⁿ + θ Δt), whose rate of change is Sigma x − Now xⁿ − Before xⁿ⁻¹.
/// A linear scheme convects with the extrapolation xⁿ + Lead (xⁿ − xⁿ⁻¹).
/// </summary>
internal readonly record struct StepWeights(double Theta, double Sigma, double Now, double Before, double Lead);

/// <summary>A time scheme.</summary>
/// <param name="Coupled">Whether a step is one nonlinear system, in place of a linear one each for heat and flow.</param>
/// <param name="Midpoint">Crank-Nicolson with Zhang and Hou's artificial viscosity, in place of backward differences.</param>
internal sealed record Scheme(string Name, int Order, bool Coupled, bool Midpoint = false)
{
    public static Scheme Of(TimeScheme scheme) => scheme switch
    {
        TimeScheme.Bdf1 => new("bdf1", 1, Coupled: true),
        TimeScheme.Bdf2 => new("bdf2", 2, Coupled: true),
        TimeScheme.Bdf1Linear => new("bdf1-linear", 1, Coupled: false),
        TimeScheme.Bdf2Linear => new("bdf2-linear", 2, Coupled: false),
        TimeScheme.Cnsle => new("cnsle", 2, Coupled: false, Midpoint: true),
        TimeScheme.Cns => new("cns", 2, Coupled: true, Midpoint: true),
        _ => throw new ArgumentOutOfRangeException(nameof(scheme)),
    };

    /// <param name="previous">The step before, or 0 at the start, where every scheme does with one past state.</param>
    public StepWeights Weights(double step, double previous)
    {
        double ratio = Order == 2 && previous > 0 ? step / previous : 0;
        return Midpoint
            ? new(Theta: 0.5, Sigma: 2 / step, Now: 2 / step, Before: 0, Lead: ratio / 2)
            : new(
                Theta: 1,
                Sigma: (1 + 2 * ratio) / (1 + ratio) / step,
                Now: (1 + ratio) / step,
                Before: -ratio * ratio / (1 + ratio) / step,
                Lead: ratio);
    }
}
