namespace Plume.Analyses;

internal readonly record struct FieldPair(double Velocity, double Temperature);

/// <summary>How far the members of a solution are from their mean.</summary>
/// <param name="control">Says which of <see cref="LargestGradient"/> and <see cref="StableStep"/> is wanted.</param>
internal sealed class Fluctuations(IDiscreteProblem problem, StepControl? control)
{
    private readonly double thinnest = control == StepControl.Error ? problem.Sizes.ThinnestCell.Value : 0;
    private double largestSpeed;

    /// <summary>The mean of ‖χ′‖².</summary>
    public FieldPair Variance { get; private set; }

    /// <summary>The greatest ‖∇u′‖².</summary>
    public double LargestGradient { get; private set; }

    /// <param name="scratch">A block of the members' width to work in.</param>
    public void Measure(Solution solution, Block scratch)
    {
        double velocity = 0, temperature = 0;
        LargestGradient = 0;
        largestSpeed = 0;
        for (int block = 0; block < solution.Blocks.Length; block++)
        {
            SquaredNorms norms =
                problem.Norms(
                    solution.Blocks[block], gradients: control == StepControl.Fluctuation, less: solution.Mean);
            PerMember weights = problem.Members.Weights(block);
            for (int lane = 0; lane < scratch.Width; lane++)
            {
                velocity += weights[lane] * norms.Velocity[lane];
                temperature += weights[lane] * norms.Temperature[lane];
                LargestGradient = Math.Max(LargestGradient, norms.VelocityGradient[lane]);
            }
            if (control != StepControl.Error)
                continue;
            Block velocities = problem.Layout.Slice(scratch, Part.Velocity);
            problem.Math.AddShared(
                velocities, problem.Layout.Slice(solution.Blocks[block], Part.Velocity),
                problem.Layout.Slice(solution.Mean, Part.Velocity), -1);
            largestSpeed = Math.Max(largestSpeed, Interval.Of(velocities.Span).Magnitude);
        }
        Ranks ranks = problem.Members.Ranks;
        Span<double> sums = [velocity, temperature];
        ranks.Sum(sums);
        Variance = new(sums[0], sums[1]);
        LargestGradient = ranks.Max(LargestGradient);
        largestSpeed = ranks.Max(largestSpeed);
    }

    /// <summary>
    /// Explicit convection at speed u′ beside implicit diffusion ν is stable on any mesh for Δt ≤ ν/u′², with a margin
    /// of about 2. Where that is very short, a Courant number of 0.1 on the thinnest cell amplifies too little to
    /// matter.
    /// </summary>
    public double StableStep() => Math.Max(
        Math.Min(1, problem.Coefficients.Prandtl) / (largestSpeed * largestSpeed), 0.1 * thinnest / largestSpeed);
}
