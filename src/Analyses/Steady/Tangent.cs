namespace Plume.Analyses;

/// <summary>Predicts the steady state at another load from the one that has been reached.</summary>
/// <param name="trial">Takes the prediction, and is work space before that.</param>
internal sealed class Tangent(IDiscreteProblem problem, CoupledEquations equations, Block state, Block trial)
{
    public Block Slope { get; } = problem.NewState();

    /// <summary>The derivative of the state with respect to the load, on which the residual depends linearly.</summary>
    public void Find(double reached, Block residual)
    {
        // Any difference well above round-off serves, and a predictor may be rough.
        double change = reached > 0 ? 1e-3 * reached : 1e-9;
        equations.SetSteady(reached + change);
        problem.Math.Copy(Slope, state);
        equations.ImposeBoundaryValues(Slope);
        equations.Residual(Slope, trial);
        equations.Load = reached;
        equations.Residual(state, residual);
        problem.Math.Combine(residual, [trial, residual], [1 / change, -1 / change]);
        equations.Rescale(state);
        if (equations.SolveLinearized(residual, trial, reached > 0 ? 0.03 : 1e-4))
            problem.Math.Combine(Slope, [Slope, state, trial], [1 / change, -1 / change, -1]);
        else
            problem.Math.Clear(Slope);
    }

    /// <summary>
    /// Each field's size is taken to grow as a power of the load, and its shape to change with the logarithm.
    /// </summary>
    public void Predict(double reached, double load)
    {
        if (reached == 0)
        {
            problem.Math.Copy(trial, state);
            problem.Math.Combine(
                problem.Layout.Slice(trial, Part.Flow), [problem.Layout.Slice(Slope, Part.Flow)], [load]);
            return;
        }
        double logarithm = Math.Log(load / reached);
        foreach (Part part in (ReadOnlySpan<Part>)[Part.Velocity, Part.Pressure, Part.Heat])
        {
            Block field = problem.Layout.Slice(state, part);
            Block slope = problem.Layout.Slice(Slope, part);
            double squares = problem.Math.Dot(field, field)[0];
            double power = part == Part.Heat || squares == 0
                ? 0
                : Math.Clamp(reached * problem.Math.Dot(field, slope)[0] / squares, 0, 1);
            double growth = Math.Exp(power * logarithm);
            problem.Math.Combine(
                problem.Layout.Slice(trial, part), [field, slope],
                [growth * (1 - power * logarithm), growth * logarithm * reached]);
        }
    }
}
