namespace Plume.Solvers;

/// <summary>
/// Preconditioned conjugate gradients for symmetric positive definite systems, each member with its own coefficients.
/// Polak and Ribière's form of β tolerates a preconditioner that is symmetric only to single precision.
/// </summary>
internal sealed class ConjugateGradients(BlockMath math, Arena arena, int maxRows, int maxWidth)
{
    private readonly BlockStore work = new(arena, 4, maxRows, maxWidth);

    /// <summary>Solves A x = b from x = 0, until the residual has fallen by the goal's reduction.</summary>
    public KrylovResult Solve(
        ILinearOperator matrix, ILinearOperator preconditioner, Block b, Block x, in StoppingCriteria goal)
    {
        Block r = work.Shape(0, b), z = work.Shape(1, b), p = work.Shape(2, b), q = work.Shape(3, b);
        math.Clear(x);
        math.Copy(r, b);
        PerMember initial = default, curvature = default, alpha = default, minusAlpha = default, beta = default;
        Span<PerMember> products = stackalloc PerMember[2];
        Span<bool> done = stackalloc bool[b.Width];
        for (int iterations = 0; ; iterations++)
        {
            PerMember squares = math.Dot(r, r, goal.ResidualWeights);
            initial = iterations == 0 ? squares : initial;
            for (int m = 0; m < b.Width; m++)
            {
                if (!double.IsFinite(squares[m]))
                    return new(iterations, m);
                done[m] = squares[m] <= goal.Reduction * goal.Reduction * initial[m];
            }
            int open = done.IndexOf(false);
            if (open < 0 || iterations >= goal.MaxIterations)
                return new(iterations, open);

            preconditioner.Apply(r, z);
            math.Dots(z, iterations == 0 ? [r] : [r, q], default, products);
            for (int m = 0; m < b.Width; m++)
                beta.Set(m, b.Width, done[m] ? 0 : -products[1][m] / curvature[m]);
            math.Combine(p, iterations == 0 ? [z] : [z, p], [1, beta]);

            matrix.Apply(p, q);
            curvature = math.Dot(p, q);
            for (int m = 0; m < b.Width; m++)
            {
                alpha.Set(m, b.Width, done[m] ? 0 : products[0][m] / curvature[m]);
                minusAlpha.Set(m, b.Width, -alpha[m]);
            }
            math.Combine(x, [x, p], [1, alpha]);
            math.Combine(r, [r, q], [1, minusAlpha]);
        }
    }
}
