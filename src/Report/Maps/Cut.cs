namespace Plume.Report;

/// <summary>Where a slice lies, and how its nodes take their values from the mesh's points.</summary>
/// <param name="Points">For each node, the ten points of a tetrahedron that holds it.</param>
/// <param name="Weights">Their basis functions there.</param>
internal sealed record Cut(int Normal, double Position, int[] Points, double[] Weights)
{
    public const int PointsPerCell = 10;

    public double[] Sample(double[] values, int components, int component)
    {
        double[] sampled = new double[Points.Length / PointsPerCell];
        for (int i = 0; i < Points.Length; i++)
            sampled[i / PointsPerCell] += Weights[i] * values[Points[i] * components + component];
        return sampled;
    }
}
