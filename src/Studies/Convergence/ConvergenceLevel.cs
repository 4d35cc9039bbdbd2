namespace Plume.Studies;

/// <summary>One solved mesh of a study.</summary>
/// <param name="Refine">Its value of mesh.refine.</param>
/// <param name="Temperatures">Those of the final field, in the summary's unit.</param>
internal sealed record ConvergenceLevel(int Refine, int Cells, Summary Summary, Interval Temperatures)
{
    public static ConvergenceLevel Of(int refine, Problem problem, Simulator simulator, Summary summary) =>
        new(refine, CellsOf(problem), summary, Interval.Of(simulator.Read(Field.Temperature)));

    /// <summary>The compact scheme's cells are the rectangles.</summary>
    public static int CellsOf(Problem problem) =>
        problem.Mesh.CellCount / (problem.Method.Element == ElementFamily.Compact4 ? 2 : 1);
}
