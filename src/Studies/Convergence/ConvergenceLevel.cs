using System.Numerics.Tensors;
using Plume.Problems;

namespace Plume.Studies;

/// <summary>One solved mesh of a study.</summary>
/// <param name="Refine">Its value of mesh.refine.</param>
/// <param name="Coldest">The least value of the final temperature field, in the summary's unit.</param>
internal sealed record ConvergenceLevel(int Refine, int Cells, Summary Summary, double Coldest, double Hottest)
{
    public static ConvergenceLevel Of(int refine, Problem problem, Simulator simulator, Summary summary)
    {
        ReadOnlySpan<double> values = simulator.Read(Field.Temperature);
        return new(refine, CellsOf(problem), summary, TensorPrimitives.Min(values), TensorPrimitives.Max(values));
    }

    /// <summary>The compact scheme's cells are the rectangles.</summary>
    public static int CellsOf(Problem problem) => problem.Mesh.CellCount / (problem.Method.Element == ElementFamily.Compact4 ? 2 : 1);
}
