using Plume.Kernels;
using Plume.Simulation.Problems;

namespace Plume.Simulation.Setup;

/// <summary>Estimates a run's peak memory: roughly from its counts alone, and then from what its set-up has reserved.</summary>
internal static class MemoryPlan
{
    private const double ProcessBytes = 12e6;

    /// <summary>Refuses a problem that the leanest solver could not fit, before anything is allocated for it.</summary>
    public static void CheckCounts(Problem problem, int members)
    {
        // Measured with Taylor-Hood elements and multigrid; the others need no more than 30% less.
        double unknowns = problem.Mesh.CellCount * (problem.Mesh.Dimension == 2 ? 6.5 : 5.5) * (problem.Method.Element == ElementFamily.Mini ? 0.7 : 1);
        Check(problem, unknowns * (900 + members * sizeof(double) * (problem.Time is null ? 1 : 6)), members);
    }

    /// <summary>Refuses a model whose reserved memory, once touched, would not fit.</summary>
    public static long CheckReserved(Model model, bool iterative)
    {
        Problem problem = model.Problem;

        // Krylov vectors, the convection's cell data and the pictures are taken only when they are first needed.
        double vectors = !iterative ? 14 : problem.Time is null ? 80 : 35, nodes = model.Spaces.Velocity.Element.Count;
        double later = sizeof(double) * (vectors * model.Spaces.Rows * model.Members.Width + nodes * nodes * model.Domain.FluidSlots);
        double bytes = ProcessBytes + model.Arena.Bytes + later + GC.GetTotalMemory(forceFullCollection: false);
        Check(problem, bytes, model.Members.Count);
        return (long)bytes;
    }

    public static void Check(Problem problem, double bytes, int members)
    {
        // Asking for the machine's size takes longer than a small run.
        if (bytes < 5e8 || bytes < 0.9 * Arena.Capacity)
            return;
        double share = 0.8 * Arena.Capacity / bytes;
        throw new InputException(
            "mesh",
            $"the case needs about {Say.Number(bytes / 1e9, 3)} GB of memory, and this machine has {Say.Number(Arena.Capacity / 1e9, 3)} GB",
            $"About {Say.Number(share * problem.Mesh.CellCount, 2)} of its {problem.Mesh.CellCount} cells would fit: "
                + $"{Say.Number(100 * Math.Pow(share, 1.0 / problem.Mesh.Dimension), 2)}% as many along each axis."
                + (members > 1 ? " Fewer members need less too." : "")
                + (problem.Solver.Linear == LinearSolverKind.Direct ? " So does solver.linear = \"auto\"." : ""));
    }
}
