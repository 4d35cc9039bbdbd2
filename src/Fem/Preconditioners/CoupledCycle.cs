namespace Plume.Fem;

/// <summary>Solves a coupled system's residual roughly on a coarser mesh, in the axes of space.</summary>
internal interface ICoarseGrid : ILinearOperator
{
    /// <summary>Builds its system and its transfers, which a step must not do.</summary>
    void Prepare(Block blank);

    void Refresh(SystemMatrix jacobian);
}

/// <summary>
/// A preconditioner for flow and heat together. Below the wave number k = (Ra |∇T|)^¼, buoyancy and stratification
/// couple the two so strongly that no solve field by field converges. Those scales are solved whole on a coarser mesh,
/// and the blocks, damped at that wave number, do the rest.
/// </summary>
internal sealed class CoupledCycle : IPreconditioner
{
    private readonly SystemMatrix matrix, rough, damped;
    private readonly ICoarseGrid coarse;
    private readonly BlockPreconditioner blocks;
    private readonly Block free, residual, correction;
    private readonly BlockMath math;
    private double damping;

    /// <param name="free">1 in the rows that are solved for.</param>
    public CoupledCycle(
        SystemMatrix matrix, Block free, ICoarseGrid coarse, Func<SystemMatrix, BlockPreconditioner> blocksOf,
        Workspace workspace)
    {
        this.matrix = matrix;
        this.free = free;
        this.coarse = coarse;
        math = workspace.Math;
        residual = workspace.Arena.Block(free.Rows);
        correction = workspace.Arena.Block(free.Rows);
        rough = matrix.Sibling(Part.Coupled, Precision.Single);
        damped = matrix.Sibling(Part.Coupled);
        blocks = blocksOf(damped);
        coarse.Prepare(residual);
    }

    public double RefreshCost => blocks.RefreshCost + 10;

    public int MaxIterations => blocks.MaxIterations;

    public void Refresh()
    {
        double rayleigh = matrix.Terms.Rayleigh;
        double length = matrix.Boundaries.Flow.HydraulicDiameter;

        // On the cavity and the heated part, a factor of 1 costs 77% more iterations; 4 saves 8%.
        damping = 2 * Math.Sqrt(
            rayleigh * FieldScales.Of(matrix.Point.State, matrix.Spaces, math, length, 0, 0).Temperature / length);
        UpdateTerms();
        blocks.Refresh();
        coarse.Refresh(matrix);
    }

    public void Apply(Block x, Block y)
    {
        UpdateTerms();
        math.ScaleRows(residual, x, free);
        matrix.Rotate(residual, back: true);
        coarse.Apply(residual, y);
        matrix.Rotate(y);
        math.ScaleRows(y, y, free);
        rough.Apply(y, residual);
        math.Combine(residual, [x, residual], [1, -1]);
        blocks.Apply(residual, correction);
        math.Combine(y, [y, correction], [1, 1]);
    }

    /// <summary>
    /// A time step damps by itself; what it lacks is added, in proportion to each field's diffusivity.
    /// </summary>
    private void UpdateTerms()
    {
        Terms terms = rough.Terms = matrix.Terms;
        damped.Terms = terms with
        {
            Sigma = 1,
            Inertia = Math.Max(terms.Sigma * terms.Inertia, damping * terms.Viscosity),
            Capacity = Math.Max(terms.Sigma * terms.Capacity, damping),
            Smoothing = 0,
            Viscosity = terms.Viscosity + terms.Sigma * terms.Inertia * terms.Smoothing,
            Conduction = terms.Conduction + terms.Sigma * terms.Smoothing,
        };
    }
}
