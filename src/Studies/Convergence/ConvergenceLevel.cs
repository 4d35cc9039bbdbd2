namespace Plume.Studies;

/// <summary>One solved mesh of a study.</summary>
/// <param name="Refine">Its value of mesh.refine.</param>
/// <param name="Temperatures">Those of the final field, in the summary's unit.</param>
internal sealed record ConvergenceLevel(int Refine, int Cells, Summary Summary, Interval Temperatures)
{
    public FlowPattern? Pattern { get; private init; }

    /// <summary>Whether its flow has another pattern than that of the level before.</summary>
    public bool ChangesPattern { get; private init; }

    public static ConvergenceLevel Of(
        int refine, Problem problem, Simulator simulator, Summary summary, ConvergenceLevel? before)
    {
        // The pattern of an instant may be any.
        FlowPattern? pattern =
            summary.Status == RunStatus.Completed ? null : new(simulator, problem.Mesh, summary, before?.Pattern);
        return new(refine, CellsOf(problem), summary, Interval.Of(simulator.Read(Field.Temperature)))
        {
            Pattern = pattern,
            ChangesPattern = pattern is not null && before?.Pattern?.Resembles(pattern) is false,
        };
    }

    /// <summary>The compact scheme's cells are the rectangles.</summary>
    public static int CellsOf(Problem problem) =>
        problem.Mesh.CellCount / (problem.Method.Element == ElementFamily.Compact4 ? 2 : 1);
}
