namespace Plume.Analyses;

/// <summary>One step's weights, its artificial viscosity, and the scales of the mean at its start.</summary>
/// <param name="Order">Above 2 it stands for that BDF formula, in place of the weights.</param>
internal readonly record struct StepData(StepWeights Weights, double Smoothing, FieldScales Scales, int Order);

/// <summary>Solves the equations of one step, and measures its heat flows.</summary>
internal interface IStepSolver
{
    /// <summary>The one that holds the velocity.</summary>
    ILinearSystem? FlowSystem { get; }

    /// <summary>Every rank calls it, before its blocks.</summary>
    void Prepare(in StepData step)
    {
    }

    /// <param name="x">A first guess with its boundary values, which becomes the solution.</param>
    /// <returns>Null, or the lane that could not be solved.</returns>
    int? Solve(in StepData step, Block x, int block);
}
