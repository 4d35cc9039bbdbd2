using Plume.Kernels;

namespace Plume.Solvers;

/// <summary>A system R(x) = 0.</summary>
internal interface INonlinearSystem
{
    /// <summary>Chooses the norms to suit x.</summary>
    void Rescale(Block x);

    /// <summary>Evaluates R at x, and makes x the point of the Jacobian.</summary>
    void Residual(Block x, Block residual);

    double ResidualNorm(Block residual);

    /// <summary>Solves J step = residual until the residual has fallen by the given factor, or says that it cannot.</summary>
    bool SolveLinearized(Block residual, Block step, double reduction);

    /// <summary>The size of a step relative to the solution.</summary>
    double RelativeSize(Block step);

    void Iterated(double relativeSize);
}

/// <param name="Iterations">Those that were made, whether or not they converged.</param>
internal readonly record struct NewtonResult(bool Converged, int Iterations);

/// <summary>Inexact Newton with a backtracking line search. It gives up early, since its callers have safer steps to try.</summary>
internal sealed class Newton(BlockMath math, Arena arena, int rows)
{
    private const double ShortestStep = 0.2;
    private const double LoosestReduction = 0.03;
    private const double BestContraction = 1e-3;

    /// <summary>A good step often raises the residual once, so the line search only stops one that raises it by more.</summary>
    private const double AllowedGrowth = 2;

    /// <summary>Steps that stop shrinking below this size have reached round-off.</summary>
    private const double RoundOff = 1e-10;

    private readonly Block residual = arena.Block(rows), step = arena.Block(rows);

    /// <summary>Improves x until its relative error is below the tolerance. After a failure x is of no use.</summary>
    public NewtonResult Solve(INonlinearSystem system, Block x, double tolerance, int maxIterations)
    {
        system.Residual(x, residual);
        double previousSize = double.PositiveInfinity, expectedSize = 1;
        for (int iteration = 1, setbacks = 0; iteration <= maxIterations; iteration++)
        {
            system.Rescale(x);
            double before = system.ResidualNorm(residual);
            if (!system.SolveLinearized(residual, step, Math.Min(LoosestReduction, expectedSize)))
                return new(false, iteration);
            double size = system.RelativeSize(step);
            (double length, double after) = Search(system, x, size < 1e-3 ? double.MaxValue : AllowedGrowth * before);
            system.Iterated(size);
            if (length == 0)
                return new(false, iteration);

            // The next step would be smaller in about the proportion of the residuals, but a residual hides smooth errors.
            expectedSize = after < before ? size * Math.Max(after / before, BestContraction) : size;
            bool accurate = size <= tolerance || (size < 1 && 3 * expectedSize <= tolerance);
            if (length == 1 && (accurate || (size < RoundOff && 2 * size > previousSize)))
                return new(true, iteration);
            if (after >= before && size >= previousSize && ++setbacks == 2)
                return new(false, iteration);
            previousSize = size;
        }
        return new(false, maxIterations);
    }

    /// <summary>Moves x, and returns the share of the step that it took (0 for none) and the new residual's norm.</summary>
    private (double Length, double Norm) Search(INonlinearSystem system, Block x, double limit)
    {
        for (double length = 1, taken = 0; length >= ShortestStep; taken = length, length /= 2)
        {
            math.Combine(x, [x, step], [1, taken - length]);
            system.Residual(x, residual);
            double norm = system.ResidualNorm(residual);
            if (norm <= limit)
                return (length, norm);
        }
        return (0, double.NaN);
    }
}
