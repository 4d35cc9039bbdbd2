namespace Plume.Discrete;

/// <summary>Refuses probes and lines that miss the mesh.</summary>
internal static class Outside
{
    public static InputException Refusal(Line line, Problem problem)
    {
        (double[] low, double[] high) = CellOrder.Bounds(problem.Mesh);
        Unit length = problem.Units.Length;
        return new(
            $"line.{line.Name}", "lies outside the mesh",
            $"Move it: the mesh reaches from {length.Format(low)} to {length.Format(high)}.");
    }

    public static InputException Refusal(Probe probe, Problem problem)
    {
        Mesh mesh = problem.Mesh;
        Unit length = problem.Units.Length;
        int nearest = Enumerable.Range(0, mesh.VertexCount)
            .MinBy(vertex => TensorPrimitives.Distance(mesh.Vertex(vertex), probe.Point));
        return new(
            $"probes.{probe.Name}",
            $"{length.Format(probe.Point)} lies outside the mesh",
            $"Move it inside: the nearest vertex is {length.Format(mesh.Vertex(nearest).ToArray())}.");
    }
}
