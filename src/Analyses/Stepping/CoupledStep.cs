namespace Plume.Analyses;

/// <summary>A fully implicit step of one member: Newton's method on flow and heat together.</summary>
/// <param name="restart">
/// Makes a first guess of the present state. Null gives up at once, for a shorter step to follow.
/// </param>
internal sealed class CoupledStep(IDiscreteProblem problem, History history, Block scratch, Action<Block>? restart)
    : IStepSolver
{
    /// <summary>
    /// Judgements: half or twice either changes the Newton iterations of long steps by about 10% or less.
    /// </summary>
    private const double MaxShortening = 256, RoughTolerance = 0.01;

    private readonly CoupledEquations equations = new(problem);
    private readonly Newton newton = new(problem.Math, problem.Workspace.Arena, problem.Layout.Rows);

    public ILinearSystem FlowSystem => equations.System;

    public int? Solve(in StepData step, Block x, int block)
    {
        equations.Time = history.Next.BalanceTime;
        equations.Smoothing = step.Smoothing;
        if (!Converges(step.Weights, 1, x))
        {
            // A step that is too long for Newton's method is approached through shorter ones from the same past.
            restart?.Invoke(x);
            for (double shortening = MaxShortening; shortening >= 1; shortening /= 2)
            {
                if (restart is null || !Converges(step.Weights, shortening, x))
                    return 0;
            }
        }
        problem.MeasureHeat(equations.Posed, x, scratch, history.Next.Balance);
        return null;
    }

    private bool Converges(StepWeights weights, double shortening, Block x)
    {
        equations.Sigma = shortening * weights.Sigma;
        problem.Math.Combine(
            equations.Past, [history[0].Blocks[0], history[1].Blocks[0]],
            [shortening * weights.Now, shortening * weights.Before]);
        return newton.Solve(equations, x, shortening == 1 ? problem.Tolerance : RoughTolerance, 20).Converged;
    }
}
