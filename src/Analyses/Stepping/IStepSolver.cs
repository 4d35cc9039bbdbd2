namespace Plume.Analyses;

/// <summary>One step's weights, its artificial viscosity, and the scales of the mean at its start.</summary>
internal readonly record struct StepData(StepWeights Weights, double Smoothing, FieldScales Scales);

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
