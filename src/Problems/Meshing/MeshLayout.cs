namespace Plume.Problems;

/// <summary>
/// Lays the lines of a box: on the faces of its solids, and closer where layers are expected. A steady case starts from
/// few, and adapts. A flow in time keeps its lines, so it gets more.
/// </summary>
internal sealed class MeshLayout
{
    private static readonly Rules
        Steady = new(WallCell: 1, Eddy: 0.28, EddyLayers: 10, AcrossGap: 4, Growth: 1.7, MostTriangles: 40_000,
            MostTetrahedra: 12_000),
        Moving = new(WallCell: 0.7, Eddy: 0.1, EddyLayers: 6, AcrossGap: 8, Growth: 1.4, MostTriangles: 30_000,
            MostTetrahedra: 20_000);

    private readonly Problem problem;
    private readonly Bricks bricks;
    private readonly Coefficients coefficients;
    private readonly bool moves;
    private readonly Rules rules;

    /// <summary>
    /// In the case's unit of length. The last is the distance that heat diffuses in the fluid during the run.
    /// </summary>
    private readonly double diameter, layer, reach;

    /// <param name="problem">On any mesh with lines on its solids.</param>
    private MeshLayout(Problem problem, bool moves)
    {
        this.problem = problem;
        this.moves = moves;
        rules = moves ? Moving : Steady;
        bricks = new(problem);
        Problem scaled = ScaledProblem.Of(problem, new()).Scaled;
        coefficients = new(scaled, new(scaled));
        double length = scaled.Units.Length.Factor;
        double rayleigh = coefficients.MaxRayleigh * (scaled.Units.Scales?.RayleighFactor ?? 1);
        diameter = bricks.HydraulicDiameter;
        double height = problem.HasOpenings ? Math.Min(diameter / length, 1) : diameter / length;
        layer = length * Math.Pow(height * Math.Min(coefficients.Prandtl, 1) / rayleigh, 0.25);
        reach = length * Math.Sqrt(scaled.Time?.End ?? double.PositiveInfinity);
    }

    /// <param name="problem">On any mesh of its box.</param>
    /// <param name="moves">Whether the flow is to be followed in time.</param>
    /// <param name="check">Refuses a number of cells that is too large.</param>
    public static Mesh Lay(Problem problem, bool moves, Action<double> check)
    {
        // So many cells along each axis sample the data for their scales.
        const int Samples = 8;
        Mesh Build(double[][] lines)
        {
            check(Cells(lines));
            return Box.Relined(problem.Mesh, lines);
        }

        problem = problem with
        {
            Mesh =
            Build([.. Bricks.CutsOf(problem).Select(cuts => Fixed(cuts).Lines(growth: 1e3, Samples))])
        };
        try
        {
            return Build(new MeshLayout(problem, moves).Lines());
        }
        catch (InputException)
        {
            // The set-up meets the same fault, and reports it.
            return problem.Mesh;
        }
    }

    /// <summary>The number of simplices between some lines.</summary>
    public static double Cells(double[][] lines) =>
        lines.Aggregate(lines.Length == 2 ? 2.0 : 6.0, (product, axis) => product * (axis.Length - 1));

    private static Spacing Fixed(double[] cuts)
    {
        Spacing spacing = new(cuts);
        Array.Fill(spacing.IsFixed, true);
        return spacing;
    }

    /// <summary>Where the rules ask for too many cells, the eddies give way first.</summary>
    private double[][] Lines()
    {
        const double Step = 1.15, Longest = 100;
        int dimension = problem.Mesh.Dimension;
        double fineness = Math.Pow((problem.Meshing.Accuracy / MeshSettings.DefaultAccuracy) ?? 1, 0.25);

        // A steady case meets a high accuracy by adapting, or not at all.
        if (problem.Time is null)
            fineness = moves ? Math.Max(fineness, 0.5) : 1;
        double most = (dimension == 2 ? rules.MostTriangles : rules.MostTetrahedra) / Math.Pow(fineness, dimension);
        for (double stretch = 1; ; stretch *= Step)
        {
            double[][] lines = [.. Enumerable.Range(0, dimension).Select(axis => Along(axis, fineness, stretch))];
            if (Cells(lines) <= most || stretch > Longest)
                return lines;
        }
    }

    private double[] Along(int axis, double fineness, double stretch)
    {
        // Rolls need a fluid so many layers wide. In time, a wall cell is this part of how far heat gets, or of a
        // solid.
        const double Rolling = 7, Penetration = 0.15, Slab = 1.0 / 12;

        // A solid evens out at once if heat gets so many times as far.
        const double Lumped = 300;

        // In 3D a second mesh is dear. So where steady layers are so many times thinner than the fluid, the cells go to
        // the walls that pass heat: their widths take these factors.
        const double Separate = 12, Heated = 0.5, Insulated = 1.8;

        // At the edge of a solid, an ordinary wall cell leaves about this error. It is halved at most.
        const double EdgeError = 0.01;
        double[] cuts = bricks.Cuts[axis];
        Spacing spacing = Fixed(cuts);
        double eddy = Math.Min(rules.Eddy * diameter, rules.EddyLayers * layer);
        double coarseness = fineness * Math.Min(Math.Sqrt(stretch), 2);
        foreach (int brick in bricks.All)
        {
            int place = bricks.Place(brick, axis);
            Material material = coefficients.Materials[bricks.Material(brick)];
            double run = bricks.Run(brick, axis), depth = reach * Math.Sqrt(material.Conductivity / material.Capacity);
            double widest = run, atWalls = problem.Time is null ? run : Penetration * depth;
            if (bricks.Material(brick) == 0)
            {
                widest = fineness * Math.Min(run / rules.AcrossGap,
                    diameter > Rolling * layer ? stretch * eddy : run);
                atWalls = Math.Min(atWalls, rules.WallCell * layer);
            }
            else if (problem.Time is not null && !(depth > Lumped * run && double.IsFinite(depth)))
            {
                atWalls = Math.Min(atWalls, Slab * run);
            }

            spacing.Between[place] = Math.Min(spacing.Between[place], widest);
            foreach (int side in (int[])[-1, 1])
            {
                int cut = place + (side + 1) / 2;
                if (!bricks.IsWall(brick, axis, side) || AnyWall(axis, cuts[cut], wall => wall.Flow is Opening))
                    continue;
                double width = coarseness * atWalls;
                if (!moves && bricks.Cuts.Length == 3 && bricks.Material(brick) == 0 && run > Separate * layer)
                    width *= IsInsulated(axis, cut) ? Insulated : Heated;
                if (!moves && bricks.Cuts.Length == 3 && bricks.Material(brick) == 0 && bricks.HasEdge(axis, cut))
                    width *= Math.Clamp((problem.Accuracy ?? 1) / EdgeError, 0.5, 1);
                spacing.At[cut] = Math.Min(spacing.At[cut], Math.Max(width, 1e-5 * run));
            }
        }

        return spacing.Lines(1 + (rules.Growth - 1) * coarseness, moves ? 6 : 4);
    }

    private bool IsInsulated(int axis, int cut) => (cut == 0 || cut == bricks.Cuts[axis].Length - 1)
        && !problem.HasEmissivities
        && !AnyWall(axis, bricks.Cuts[axis][cut], wall => wall.Thermal is { IsAdiabatic: false });

    private bool AnyWall(int axis, double position, Func<Boundary, bool> fits) =>
        problem.Boundaries.Zip(Names.Boundaries(problem)).Any(pair =>
            fits(pair.First) && pair.Second.Items.All(vertex => problem.Mesh.Vertex(vertex)[axis] == position));

    /// <summary>Judgements, from the benchmark "automatic-mesh".</summary>
    /// <param name="WallCell">In boundary layers.</param>
    /// <param name="Eddy">The widest cell where the fluid may roll, in hydraulic diameters.</param>
    /// <param name="EddyLayers">The same in boundary layers.</param>
    /// <param name="AcrossGap">The fewest cells across any body of fluid.</param>
    private sealed record Rules(double WallCell, double Eddy, double EddyLayers, int AcrossGap, double Growth,
        int MostTriangles,
        int MostTetrahedra);
}
