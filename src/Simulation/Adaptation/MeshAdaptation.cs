using System.Numerics.Tensors;
using Plume.Assembly;

namespace Plume.Simulation;

/// <summary>
/// Plans one mesh after another until the error bars meet the accuracy. An error falls with the fourth power of the
/// spacing, and the fewest cells are needed where all hold the same. The constants are judgements.
/// </summary>
internal sealed class MeshAdaptation(double accuracy, bool isStated, double mostCells)
{
    /// <summary>A mesh aims so many times lower than needed, and at most so many times lower than the last.</summary>
    private const double Margin = 1.5, MostGain2D = 40, MostGain3D = 12;

    /// <summary>
    /// The widths of a box's cells are divided by these at least and at most, and grow by the others.
    /// </summary>
    private const double LeastSplit = 0.8, MostSplit = 4, Growth = 2, EdgeGrowth = 3;

    private const int MostRounds = 16, MostStalls = 4;

    /// <summary>
    /// The cells up to which a hopeless aim is pursued, and the most for an accuracy that nobody asked for.
    /// </summary>
    private const double Quick2D = 50_000, Quick3D = 25_000, Unasked2D = 200_000, Unasked3D = 120_000;

    private double best = double.PositiveInfinity, lastError, lastGross, aimedGain, boldness = 1;
    private int rounds, stalls;

    /// <summary>Why the last mesh falls short, if it does.</summary>
    public string? Obstacle { get; private set; }

    /// <summary>Null if this mesh is to be the last.</summary>
    /// <param name="error">The worst relative bar.</param>
    /// <param name="indicators">By cell and edge.</param>
    /// <param name="isUnbounded">Whether a heat flow is infinite.</param>
    public Remeshing? Next(Problem problem, double error, double[] indicators, bool isUnbounded)
    {
        Mesh mesh = problem.Mesh;
        bool flat = mesh.Dimension == 2;
        Obstacle = isUnbounded
            ? "a heat flow is infinite" : double.IsNaN(error) ? "the error could not be estimated" : null;
        if (!(error > accuracy) || (isUnbounded && rounds > 0))
            return null;
        stalls = error > 0.8 * best ? stalls + 1 : 0;
        best = Math.Min(best, error);
        if (stalls >= MostStalls || ++rounds > MostRounds)
            return Stop("finer meshes gain too little");

        // At a corner the error falls far more slowly than planned. If it has hardly fallen at all, the last bar was
        // small by chance, which the indicators' sum cannot be.
        double gross = TensorPrimitives.Sum(indicators);
        double gained = lastError > 1.2 * error ? lastError / error : lastGross / gross;
        if (rounds > 1)
            boldness = Math.Clamp(boldness * Math.Log(aimedGain) / Math.Log(Math.Max(gained, 1.2)), 1, 2);
        lastError = error;
        lastGross = gross;
        double most = isStated ? mostCells : Math.Min(mostCells, flat ? Unasked2D : Unasked3D);
        string full = most < mostCells ? "a finer mesh would take long, so set mesh.accuracy to ask for one"
            : "a mesh that is fine enough would not fit in this machine's memory";
        if (mesh.CellCount > (flat ? Quick2D : Quick3D)
            && mesh.CellCount * Math.Pow(error / accuracy, mesh.Dimension / 4.0) > 2 * most)
        {
            return Stop(full);
        }

        // A first bar in 3D falls faster than planned, and there each cell too many costs dearly.
        double needed = Margin * Math.Pow(error / accuracy, flat || rounds > 1 || problem.Solids.Count > 0 ? 1 : 0.7);
        for (double gain = Math.Min(Math.Pow(needed, boldness), flat ? MostGain2D : MostGain3D); gain > 1.2; gain =
            Math.Sqrt(gain))
        {
            aimedGain = Math.Max(Math.Pow(gain, 1 / boldness), 1.2);
            if ((mesh.IsBox
                ? Relined(problem, indicators, gain, most) : Bisected(mesh, indicators, gain, most)) is { } next)
            {
                return next;
            }
        }

        return Stop(full);
    }

    /// <summary>The factors by which to divide some widths, so that the sum of their errors falls to a goal.</summary>
    /// <param name="dimension">That of the pieces.</param>
    private static double[] Splits(double[] errors, double goal, int dimension, double least)
    {
        const int Bisections = 30;
        double[] roots = Array.ConvertAll(errors, error => Math.Pow(error, 1.0 / (4 + dimension))),
            splits = new double[errors.Length];
        double low = 0, high = MostSplit * MostSplit / (roots.Max() + 1e-100);
        for (int i = 0; i < Bisections; i++)
        {
            double factor = (low + high) / 2, left = 0;
            for (int k = 0; k < splits.Length; k++)
            {
                double split = splits[k] = Math.Clamp(factor * roots[k], least, MostSplit);
                left += errors[k] / (split * split * split * split);
            }

            (low, high) = left > goal ? (factor, high) : (low, factor);
        }

        return splits;
    }

    private static Remeshing? Bisected(Mesh mesh, double[] indicators, double gain, double most)
    {
        // A cell is halved throughout from the first of these on, and at its worst edges from the second.
        const double Whole = 1.45, Partial = 1.1;
        int[][] edges = Simplex.Edges(mesh.Dimension);
        double[] errors = [.. indicators.Chunk(edges.Length).Select(own => own.Sum())];
        double[] splits = Splits(errors, errors.Sum() / gain, mesh.Dimension, least: 1);
        int[] near = [.. Enumerable.Range(0, mesh.VertexCount)];
        int before = mesh.CellCount;
        for (bool isFirst = true; isFirst || splits.Max() >= Whole; isFirst = false)
        {
            HashSet<(int, int)> marked = [];
            for (int cell = 0; cell < mesh.CellCount; cell++)
            {
                for (int k = 0; k < edges.Length && splits[cell] > Partial; k++)
                {
                    if (splits[cell] >= Whole
                        || (isFirst && indicators[cell * edges.Length + k] >= errors[cell] / edges.Length))
                    {
                        marked.Add(Mesh.Edge(mesh.Cell(cell)[edges[k][0]], mesh.Cell(cell)[edges[k][1]]));
                    }
                }
            }

            Bisection bisection = new(mesh, [.. marked.SelectMany(edge => new[] { edge.Item1, edge.Item2 })]);
            mesh = bisection.Fine;
            if (mesh.CellCount > most)
                return null;
            near = Array.ConvertAll(bisection.NearVertices, vertex => near[vertex]);
            splits = Array.ConvertAll(bisection.Parents, parent => splits[parent] / 2);
        }

        return mesh.CellCount > before ? new(mesh, near) : null;
    }

    /// <summary>By axis, the errors of the slabs between its lines. Each cell has one edge along each axis.</summary>
    private static double[][] SlabErrors(Mesh box, double[][] lines, double[] indicators)
    {
        int[][] edges = Simplex.Edges(box.Dimension);
        int[] strides =
            [.. lines.Select((_, axis) => lines.Take(axis).Aggregate(1, (product, own) => product * own.Length))];
        double[][] errors = Array.ConvertAll(lines, own => new double[own.Length - 1]);
        Span<double> along = stackalloc double[box.Dimension];
        for (int cell = 0; cell < box.CellCount; cell++)
        {
            ReadOnlySpan<int> vertices = box.Cell(cell);
            ReadOnlySpan<double> own = indicators.AsSpan(cell * edges.Length, edges.Length);
            for (int k = 0; k < edges.Length; k++)
            {
                if (Array.IndexOf(strides,
                    Math.Abs(vertices[edges[k][0]] - vertices[edges[k][1]])) is >= 0 and int axis)
                {
                    along[axis] = own[k] + 1e-100;
                }
            }

            double whole = TensorPrimitives.Sum(own), aligned = TensorPrimitives.Sum<double>(along);
            for (int axis = 0; axis < lines.Length; axis++)
                errors[axis][vertices[0] / strides[axis] % lines[axis].Length] += whole * (along[axis] / aligned);
        }

        return errors;
    }

    /// <summary>
    /// At a solid's edge the error falls only with about the 4/3 power of the width, and nearly all of it lies in the
    /// nearest cell. So a slab beside it with such an error is split ever more finely towards the edge, and not evenly.
    /// </summary>
    private static bool GradeTowards(int knot, Spacing spacing, double[] widths, double[] errors, double[] splits)
    {
        const double Dominant = 2;
        bool isGraded = false;
        foreach ((int slab, int next) in (ReadOnlySpan<(int, int)>)[(knot, knot + 1), (knot - 1, knot - 2)])
        {
            if ((uint)next >= widths.Length || splits[slab] <= 1 || errors[slab] <= Dominant * errors[next])
                continue;
            spacing.At[knot] = Math.Min(spacing.At[knot], widths[slab] / Math.Pow(splits[slab], 3));
            spacing.Between[slab] = widths[slab];
            isGraded = true;
        }
        return isGraded;
    }

    private Remeshing? Relined(Problem problem, double[] indicators, double gain, double most)
    {
        double[][] old = Box.LinesOf(problem.Mesh), errors = SlabErrors(problem.Mesh, old, indicators);
        Bricks bricks = new(problem);
        double goal = errors.Sum(slabs => slabs.Sum()) / gain / old.Length;
        double[] Along(int axis)
        {
            double[] knots = old[axis], widths = [.. knots.Skip(1).Zip(knots, (to, from) => to - from)];

            // Cells that no longer grow cannot undo each other's gains. The widest may be needed to hold a mode.
            double[] splits = Splits(errors[axis], goal, 1, rounds <= 2 && stalls == 0 ? LeastSplit : 1);
            double widest = widths.Max();
            Spacing spacing = new(knots);
            for (int i = 0; i < widths.Length; i++)
                spacing.Between[i] = Math.Min(widths[i] / splits[i], widest);
            bool isGraded = false;
            foreach ((int cut, double place) in bricks.Cuts[axis].Index())
            {
                int at = knots.Index().MinBy(knot => Math.Abs(knot.Item - place)).Index;
                spacing.IsFixed[at] = true;
                isGraded |= bricks.HasEdge(axis, cut) && GradeTowards(at, spacing, widths, errors[axis], splits);
            }
            int least = problem.Mesh.PeriodicAxes.Contains(axis) ? Box.MinPeriodicCells : 1;
            return spacing.Lines(isGraded ? EdgeGrowth : Growth, least);
        }

        double[][] lines = [.. Enumerable.Range(0, old.Length).Select(Along)];
        return MeshLayout.Cells(lines) <= most
            ? Remeshing.OfBoxes(problem.Mesh, Box.Relined(problem.Mesh, lines)) : null;
    }

    private Remeshing? Stop(string obstacle)
    {
        Obstacle ??= obstacle;
        return null;
    }
}
