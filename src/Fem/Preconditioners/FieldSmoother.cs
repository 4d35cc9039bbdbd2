namespace Plume.Fem;

/// <summary>
/// Two of Chebyshev's steps on the velocity or the temperature, which need only the matrix's action. They are Jacobi's,
/// but along lines across thin cells.
/// </summary>
internal sealed class FieldSmoother
{
    /// <summary>A judgement of the least eigenvalue to damp, where the greatest is 1.</summary>
    private const double Lowest = 0.1;

    /// <summary>How far convection shortens a step. With 1 or 3, some cases take a fifth more iterations.</summary>
    private const double SkewWeight = 1.8;

    private readonly SystemMatrix matrix;
    private readonly LinearCoarsening rows;
    private readonly Block free;
    private readonly Lines lines;
    private readonly LineJacobi[] steps;
    private readonly int nodeRows;
    private (double Mass, double Diffusion) refreshed;

    /// <param name="free">1 in the part's rows that are solved for.</param>
    public FieldSmoother(SystemMatrix matrix, LinearCoarsening rows, Space space, Block free, Workspace workspace)
    {
        this.matrix = matrix;
        this.rows = rows;
        this.free = free;
        nodeRows = space.Rows;
        lines = new(space.Count, [.. rows.Thin.Springs.Select(spring => (spring.From, spring.To))]);
        LineJacobi Step() =>
            new(lines, nodeRows, free.Rows / nodeRows, workspace.Math, workspace.Team, workspace.Arena);
        steps = [Step(), Step()];
    }

    /// <summary>Follows an update of the rows' sums.</summary>
    public void Refresh()
    {
        Span<double> symmetric = rows.Symmetric.Span, skew = rows.Skew.Span, flags = free.Span;
        refreshed = Coefficients();
        Array.Clear(lines.Links);
        for (int i = 0; i < rows.Thin.Springs.Count; i++)
        {
            (int slot, _, _, double stiffness) = rows.Thin.Springs[i];
            lines.Add(i, rows.Diffusivity(slot) * stiffness, symmetric, nodeRows);
        }

        // Divided by the sums and the springs, the symmetric part has no eigenvalue above 1. The skew part's term keeps
        // it from turning damping into growth.
        for (int step = 0; step < steps.Length; step++)
        {
            double weight = Chebyshev.Weight(Lowest, 1, step, steps.Length);
            Span<double> inverse = steps[step].InverseDiagonal.Span;
            for (int start = 0; start < inverse.Length; start += nodeRows)
            {
                for (int node = 0, own = start % symmetric.Length; node < nodeRows; node++, own++)
                {
                    double even = symmetric[own], odd = skew[own];
                    inverse[start + node] =
                        flags[start + node] == 0 ? 0 : even / (even * even / weight + SkewWeight * odd * odd);
                }
            }

            steps[step].Factorize(1 / weight);
        }
    }

    /// <summary>Improves x, or sets it if it counts as zero.</summary>
    public void Smooth(Block b, Block x, Block work, bool fromZero)
    {
        // A shorter time step raises the matrix above its bound, and full steps would then amplify errors.
        (double mass, double diffusion) = Coefficients();
        double growth = Math.Max(mass / refreshed.Mass, diffusion / refreshed.Diffusion);
        foreach (LineJacobi step in steps)
        {
            if (!fromZero)
                matrix.Apply(x, work);
            step.Step(b, x, work, fromZero, growth > 1 ? 1 / growth : 1);
            fromZero = false;
        }
    }

    /// <summary>The mass includes the least that diffusion adds to any row, so it is never zero.</summary>
    private (double Mass, double Diffusion) Coefficients()
    {
        Terms terms = matrix.Terms;
        bool isHeat = terms.Part == Part.Heat;
        double diffusion = isHeat
            ? terms.Conduction + terms.Sigma * terms.Smoothing
            : terms.Viscosity + terms.Sigma * terms.Inertia * terms.Smoothing;
        double cell = matrix.Spaces.Domain.LargestDiameter;
        return (terms.Sigma * (isHeat ? terms.Capacity : terms.Inertia) + diffusion / (cell * cell), diffusion);
    }
}
