namespace Plume.Analyses;

/// <summary>
/// One step's formulae. The equations hold for x = x(tⁿ + θ Δt), whose rate of change is Sigma x − Now xⁿ − Before
/// xⁿ⁻¹. A linear scheme convects with the extrapolation xⁿ + Lead (xⁿ − xⁿ⁻¹).
/// </summary>
internal readonly record struct StepWeights(double Theta, double Sigma, double Now, double Before, double Lead);

/// <summary>A time scheme.</summary>
/// <param name="Weights">From Δt and its ratio ω to the step before. At the start ω is 0, which needs no xⁿ⁻¹.</param>
/// <param name="Milne">The local error over the distance from an extrapolation of the same order.</param>
/// <param name="Coupled">Whether it is a <see cref="CoupledStep"/>, in place of a <see cref="SplitStep"/>.</param>
internal sealed record Scheme(int Order, Func<double, double, StepWeights> Weights, double Milne, bool Coupled = false)
{
    /// <summary>
    /// Whether it is Crank-Nicolson, with Zhang and Hou's artificial viscosity μh (∇(xⁿ⁺¹ − xⁿ), ∇z).
    /// </summary>
    public bool Midpoint => Weights(1, 1).Theta < 1;

    /// <summary>Above <see cref="Order"/>, the step control may choose among the BDF formulae up to this.</summary>
    public int MaxOrder { get; private init; } = Order;

    public bool HasVariableOrder => MaxOrder > Order;

    public static Scheme Of(TimeScheme scheme) => scheme switch
    {
        TimeScheme.Bdf1Linear => new(Order: 1, Bdf1, Milne: 1.0 / 3),
        TimeScheme.Bdf1 => new(Order: 1, Bdf1, Milne: 1.0 / 3, Coupled: true),
        TimeScheme.Bdf2Linear => new(Order: 2, Bdf2, Milne: 2.0 / 11),
        TimeScheme.Bdf2 => new(Order: 2, Bdf2, Milne: 2.0 / 11, Coupled: true),
        TimeScheme.Bdf => Of(TimeScheme.Bdf2) with { MaxOrder = 5 },
        TimeScheme.Cnsle => new(Order: 2, CrankNicolson, Milne: 1.0 / 13),
        TimeScheme.Cns => new(Order: 2, CrankNicolson, Milne: 1.0 / 13, Coupled: true),
        _ => throw new ArgumentOutOfRangeException(nameof(scheme)),
    };

    /// <summary>For BDF of order k, it is 1 / (1 + (k + 1)(1 + 1/2 + … + 1/k)).</summary>
    public double MilneAt(int order)
    {
        double harmonic = 0;
        for (int k = 1; k <= order; k++)
            harmonic += 1.0 / k;
        return order == Order ? Milne : 1 / (1 + (order + 1) * harmonic);
    }

    /// <summary>ẋ = (xⁿ⁺¹ − xⁿ) / Δt, convected by uⁿ.</summary>
    private static StepWeights Bdf1(double step, double ratio) =>
        new(Theta: 1, Sigma: 1 / step, Now: 1 / step, Before: 0, Lead: 0);

    /// <summary>With equal steps, ẋ = (3xⁿ⁺¹ − 4xⁿ + xⁿ⁻¹) / 2Δt, convected by 2uⁿ − uⁿ⁻¹.</summary>
    private static StepWeights Bdf2(double step, double ratio) => new(
        Theta: 1,
        Sigma: (1 + 2 * ratio) / (1 + ratio) / step,
        Now: (1 + ratio) / step,
        Before: -ratio * ratio / (1 + ratio) / step,
        Lead: ratio);

    /// <summary>At the midpoint, ẋ = 2 (x − xⁿ) / Δt, convected by (3uⁿ − uⁿ⁻¹) / 2.</summary>
    private static StepWeights CrankNicolson(double step, double ratio) =>
        new(Theta: 0.5, Sigma: 2 / step, Now: 2 / step, Before: 0, Lead: ratio / 2);
}
