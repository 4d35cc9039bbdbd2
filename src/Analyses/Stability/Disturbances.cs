namespace Plume.Analyses;

/// <summary>The equations of small disturbances of one member's steady state.</summary>
internal sealed class Disturbances(IDiscreteProblem problem) : IPencil
{
    private readonly CoupledEquations equations = new(problem);
    private readonly ILinearOperator mass = problem.Mass(Part.Coupled);
    private readonly Block force = problem.NewState();
    private readonly BlockMath math = problem.Math;
    private readonly StateLayout layout = problem.Layout;
    private readonly List<Block> slides = [];
    private FieldScales scales;
    private Block state;
    private int sliding;

    public Block Weights { get; } = problem.NewState();

    /// <summary>That of the residual in each solve.</summary>
    public double Reduction { get; set; }

    /// <param name="sizes">Those of a disturbance of length 1.</param>
    public void About(Block steady, int own, FieldScales sizes)
    {
        state = steady;
        scales = sizes;
        equations.Own = own;
        for (int axis = 0; axis < layout.Dimension; axis++)
            Weigh(axis, problem.Coefficients.Inertia / (sizes.Velocity * sizes.Velocity));
        Weigh(layout.TemperatureField, 1 / (sizes.Temperature * sizes.Temperature));

        // A pattern that slides is no other for that. Taking out one eigenvector leaves the other eigenvalues.
        problem.Patterns.Release();
        sliding = 0;
        foreach (Block slide in problem.Patterns.Slides(state))
        {
            if (sliding == slides.Count)
                slides.Add(problem.NewState());
            math.Copy(slides[sliding], slide);
            RemoveSlides(slides[sliding]);
            Arnoldi.Normalize(slides[sliding++], Weights, math);
        }
    }

    public void Shift(double shift)
    {
        equations.Sigma = shift;
        math.Combine(equations.Past, [state], [shift]);
        equations.Residual(state, force);
        equations.System.Invalidate();
    }

    public void Apply(Block x, Block y)
    {
        mass.Apply(x, force);
        math.Combine(force, [force], [equations.Sigma]);
        if (!equations.System.Solve(force, y, scales, Reduction))
            throw new SolveException("The equations of a disturbance could not be solved.");
        RemoveSlides(y);
    }

    private void Weigh(int field, double weight)
    {
        Span<double> values = layout.Values(Weights, field);
        values.Fill(weight / Math.Max(values.Length, 1));
    }

    private void RemoveSlides(Block x)
    {
        for (int i = 0; i < sliding; i++)
            math.Combine(x, [x, slides[i]], [1, -math.Dot(x, slides[i], Weights)[0]]);
    }
}
