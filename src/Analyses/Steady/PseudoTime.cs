namespace Plume.Analyses;

/// <summary>
/// Lets a flow settle by linearised backward Euler steps that lengthen as it does, and so turn into Newton's method.
/// Unlike Newton's method, it moves away from unstable states.
/// </summary>
internal sealed class PseudoTime(IDiscreteProblem problem, CoupledEquations equations)
{
    /// <summary>
    /// Trades steps for following the flow: on the examples, half costs 17% more and twice saves 13%.
    /// </summary>
    private const double AimedChange = 0.15;

    /// <summary>
    /// Judgements, like the first step: half or twice any changes the examples' iterations by under 5%.
    /// </summary>
    private const double LargestChange = 0.6, SettledChange = 0.01;
    private const int MaxSteps = 100;

    private readonly Block residual = problem.NewState(), change = problem.NewState();

    /// <summary>Says whether x has come close to a steady state.</summary>
    public bool Relax(Block x)
    {
        equations.Rescale(x);
        double diffusionTime = problem.Sizes.Length * problem.Sizes.Length / Math.Min(1, problem.Coefficients.Prandtl);
        double step = Math.Min(
            0.01 * problem.Sizes.Length * problem.Sizes.Length, 0.2 * problem.Sizes.Length / equations.Scales.Velocity);
        for (int count = 0; count < MaxSteps; count++)
        {
            equations.Sigma = 1 / step;
            problem.Math.Combine(equations.Past, [x], [equations.Sigma]);
            equations.Residual(x, residual);
            equations.Rescale(x);
            double size = equations.SolveLinearized(residual, change, 0.02) ? Size() : double.PositiveInfinity;
            equations.Iterated(size);
            if (size <= LargestChange)
                problem.Math.Combine(x, [x, change], [1, -1]);
            if (size < SettledChange && step > diffusionTime)
                return true;
            step *= size <= LargestChange ? Math.Clamp(AimedChange / size, 0.5, 4) : 0.25;
        }
        return false;
    }

    /// <summary>Without inertia, no step is short enough to hold the velocity back.</summary>
    private double Size() => problem.Coefficients.Inertia == 0
        ? equations.System.RelativeSize(change, Part.Heat)
        : equations.RelativeSize(change);
}
