namespace Plume.Problems;

/// <summary>A box, cut along the faces of its solids into bricks that each hold one material.</summary>
internal sealed class Bricks
{
    private readonly int[] materials, strides;
    private readonly IReadOnlyList<int> periodicAxes;

    public Bricks(Problem problem)
    {
        Cuts = CutsOf(problem);
        periodicAxes = problem.Mesh.PeriodicAxes;
        strides = [.. Enumerable.Range(0, Cuts.Length + 1)
            .Select(axis => Cuts.Take(axis).Aggregate(1, (product, cuts) => product * (cuts.Length - 1)))];
        bool Holds(Solid solid, int brick) => solid.Box is { } box && Enumerable.Range(0, Cuts.Length).All(axis =>
            (Cuts[axis][Place(brick, axis)] + Cuts[axis][Place(brick, axis) + 1]) / 2 is double centre
            && centre > box.Low[axis] && centre < box.High[axis]);
        List<Solid> solids = [.. problem.Solids];
        materials = [.. All.Select(brick => 1 + solids.FindIndex(solid => Holds(solid, brick)))];
    }

    /// <summary>By axis, rising, with the walls.</summary>
    public double[][] Cuts { get; }

    public IEnumerable<int> All => Enumerable.Range(0, strides[^1]);

    /// <summary>That of the fluid: the side of a square or a cube, or twice the gap of a slot.</summary>
    public double HydraulicDiameter
    {
        get
        {
            double volume = 0, area = 0;
            foreach (int brick in All.Where(brick => materials[brick] == 0))
            {
                double own = Enumerable.Range(0, Cuts.Length)
                    .Aggregate(1.0, (product, axis) => product * Width(brick, axis));
                volume += own;
                for (int axis = 0; axis < Cuts.Length; axis++)
                {
                    area += own / Width(brick,
                        axis) * ((IsWall(brick, axis, -1) ? 1 : 0) + (IsWall(brick, axis, 1) ? 1 : 0));
                }
            }

            return double.MinNumber(2 * Cuts.Length * volume / area, Cuts.Max(cuts => cuts[^1] - cuts[0]));
        }
    }

    public static double[][] CutsOf(Problem problem)
    {
        (double[] low, double[] high) = CellOrder.Bounds(problem.Mesh);
        double slack = 1e-7 * high.Zip(low, (to, from) => to - from).Min();
        double[] Along(int axis)
        {
            List<double> cuts = [low[axis]];
            foreach (double face in problem.Solids.SelectMany(solid =>
                solid.Box is { } box ? [box.Low[axis], box.High[axis]] : (double[])[]).Order())
            {
                if (face > cuts[^1] + slack && face < high[axis] - slack)
                    cuts.Add(face);
            }

            return [.. cuts, high[axis]];
        }

        return [.. Enumerable.Range(0, low.Length).Select(Along)];
    }

    /// <summary>0 is the fluid, and the solids count from 1.</summary>
    public int Material(int brick) => materials[brick];

    /// <summary>That of the cut on its lower side.</summary>
    public int Place(int brick, int axis) => brick / strides[axis] % (Cuts[axis].Length - 1);

    public double Width(int brick, int axis) => Cuts[axis][Place(brick, axis) + 1] - Cuts[axis][Place(brick, axis)];

    /// <summary>Whether its material ends on one side, −1 or 1.</summary>
    public bool IsWall(int brick, int axis, int side) => Neighbour(brick, axis, side) is int other
        ? materials[other] != materials[brick]
        : !periodicAxes.Contains(axis);

    /// <summary>Whether a face between two materials ends within a cut. The heat flux may be infinite there.</summary>
    public bool HasEdge(int axis, int cut) => cut > 0 && All.Where(brick => Place(brick, axis) == cut)
        .Select(brick => IsWall(brick, axis, -1) ? (materials[brick - strides[axis]], materials[brick]) : default)
        .Distinct().Count() > 1;

    /// <summary>How far its material reaches along an axis.</summary>
    public double Run(int brick, int axis)
    {
        double length = Width(brick, axis);
        foreach (int side in (int[])[-1, 1])
        {
            for (int at = brick; Neighbour(at, axis, side) is int next
                && materials[next] == materials[brick]; at = next)
            {
                length += Width(next, axis);
            }
        }

        return length;
    }

    private int? Neighbour(int brick, int axis, int side) =>
        (uint)(Place(brick, axis) + side) < Cuts[axis].Length - 1 ? brick + side * strides[axis] : null;
}
