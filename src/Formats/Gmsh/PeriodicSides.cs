namespace Plume.Formats;

/// <summary>
/// Joins the outer faces that $Periodic makes copies of each other. Gmsh uses that section for any copied mesh, so only
/// faces that look in opposite directions are joined, and only if the case gives neither a condition.
/// </summary>
/// <param name="points">The mesh's vertices, as the file has them.</param>
/// <param name="vertexOf">That of each node, or −1.</param>
internal sealed class PeriodicSides(
    Mesh mesh, List<Point> points, GmshContent content, int[] vertexOf, GmshScanner scanner)
{
    /// <summary>Relative to a period: CAD kernels work to about 1e-7.</summary>
    private const double Tolerance = 1e-5;

    private readonly DisjointSets copies = new(mesh.VertexCount), joined = new(mesh.VertexCount);
    private readonly List<Point> periods = [];
    private readonly HashSet<(int, int, int, int)> walls = [], inner = [];

    /// <summary>The outer faces among copied vertices, each with the rest of its cell.</summary>
    private readonly Dictionary<(int, int, int, int), (int[] Vertices, int Apex)> outer = [];

    public Mesh Wrap(Predicate<MeshGroup> isWall)
    {
        PeriodicLink[] links = [.. content.Links.Where(link => link.Dimension == mesh.Dimension - 1)];
        ILookup<int, int> nodes = content.NodesOfEntities(mesh.Dimension - 1);
        (int Copy, int Original)[] pairs =
            [.. content.Links.SelectMany(Pairs), .. links.SelectMany(link => UnlistedPairs(link, nodes))];
        Array.ForEach(pairs, pair => copies.Union(pair.Copy, pair.Original));
        HashSet<int> copied = [.. pairs.SelectMany(pair => new[] { pair.Copy, pair.Original })];
        FindOuterFaces(copied);
        walls.UnionWith(mesh.Boundaries.Where(group => isWall(group))
            .SelectMany(group => group.Items.Chunk(mesh.Dimension)).Select(face => GmshMeshBuilder.Key(face)));

        ILookup<int, int> classes = copied.ToLookup(copies.Find);
        foreach (PeriodicLink link in links.DistinctBy(link => string.Join(' ', MatrixOf(link))))
            Join(link, classes);
        if (periods.Count == 0)
            return mesh;

        int[] lowest = new int[mesh.VertexCount];
        for (int vertex = lowest.Length - 1; vertex >= 0; vertex--)
            lowest[joined.Find(vertex)] = vertex;
        bool IsAlong(Point period, int axis) =>
            Math.Abs(axis == 0 ? period.X : axis == 1 ? period.Y : period.Z) > (1 - Tolerance) * period.Length;
        Mesh wrapped = mesh with
        {
            Twins = [.. lowest.Select((_, vertex) => lowest[joined.Find(vertex)])],
            PeriodicAxes = [.. Enumerable.Range(0, mesh.Dimension).Where(axis => periods.Any(p => IsAlong(p, axis)))],
        };
        content.Notes.Add(new(
            $"The mesh is periodic by {string.Join(" and ", periods)}. "
            + "A condition on such a side would make it a wall."));
        return Periodicity.IsResolved(wrapped)
            ? wrapped
            : throw scanner.ErrorAt(
                links[0].Position, "the mesh has too few cells between its periodic sides", "Give it three or more.");
    }

    private static Point Moved(double[] m, Point p) => new(
        m[0] * p.X + m[1] * p.Y + m[2] * p.Z + m[3], m[4] * p.X + m[5] * p.Y + m[6] * p.Z + m[7],
        m[8] * p.X + m[9] * p.Y + m[10] * p.Z + m[11]);

    private int VertexOf(long tag) => content.IndexOf(tag) is >= 0 and int node ? vertexOf[node] : -1;

    private IEnumerable<(int Copy, int Original)> Pairs(PeriodicLink link) => link.Pairs
        .Select(pair => (Copy: VertexOf(pair.Copy), Original: VertexOf(pair.Original)))
        .Where(pair => pair is { Copy: >= 0, Original: >= 0 });

    /// <summary>Pairs the nodes of the two entities by their places.</summary>
    private IEnumerable<(int Copy, int Original)> UnlistedPairs(PeriodicLink link, ILookup<int, int> nodes)
    {
        int[] On(int entity) => [.. nodes[entity].Select(node => vertexOf[node]).Where(vertex => vertex >= 0)];
        if (link.Pairs.Length > 0 || link.Affine.Length == 0)
            yield break;

        // No row of a structured mesh is level in such a direction, so a sorted list has few candidates for a place.
        Point oblique = new(0.7549, 0.5698, 0.3247);
        int[] targets = On(link.Copy);
        double[] levels = Array.ConvertAll(targets, vertex => points[vertex].Dot(oblique));
        Array.Sort(levels, targets);
        foreach (int original in On(link.Original))
        {
            Point place = Moved(link.Affine, points[original]);
            double reach = Tolerance * (place - points[original]).Length, level = place.Dot(oblique);
            int first = Array.BinarySearch(levels, level - reach), nearest = -1;
            for (int i = first < 0 ? ~first : first; i < levels.Length && levels[i] <= level + reach; i++)
            {
                if ((points[targets[i]] - place).Length is var distance && distance <= reach)
                {
                    nearest = targets[i];
                    reach = distance;
                }
            }

            if (nearest >= 0)
                yield return (nearest, original);
        }
    }

    /// <summary>A link without a matrix is taken for a translation.</summary>
    private double[] MatrixOf(PeriodicLink link)
    {
        Point shift = Pairs(link).Select(pair => points[pair.Copy] - points[pair.Original]).FirstOrDefault();
        return link.Affine.Length > 0 ? link.Affine : [1, 0, 0, shift.X, 0, 1, 0, shift.Y, 0, 0, 1, shift.Z];
    }

    private void FindOuterFaces(HashSet<int> copied)
    {
        int[][] faces = Simplex.Faces(mesh.Dimension);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            int[] corners = mesh.Cell(cell).ToArray();
            for (int k = 0; k < faces.Length && corners.Count(copied.Contains) >= mesh.Dimension; k++)
            {
                int[] face = Array.ConvertAll(faces[k], corner => corners[corner]);
                if (face.All(copied.Contains) && !outer.TryAdd(GmshMeshBuilder.Key(face), (face, corners[k])))
                {
                    outer.Remove(GmshMeshBuilder.Key(face));
                    inner.Add(GmshMeshBuilder.Key(face));
                }
            }
        }
    }

    private void Join(PeriodicLink link, ILookup<int, int> classes)
    {
        double[] m = MatrixOf(link);
        Point Moved(Point point) => PeriodicSides.Moved(m, point);
        foreach (((int, int, int, int) key, (int[] face, int apex)) in outer)
        {
            double size = (points[face[0]] - points[apex]).Length + (Moved(points[apex]) - points[apex]).Length;
            int[] image = Array.ConvertAll(face, vertex => classes[copies.Find(vertex)].FirstOrDefault(
                other => (points[other] - Moved(points[vertex])).Length <= Tolerance * size, -1));
            (int, int, int, int) other = GmshMeshBuilder.Key(image);
            if (!image.Contains(-1) && !outer.ContainsKey(other) && !inner.Contains(other) && !walls.Contains(key))
            {
                throw scanner.ErrorAt(
                    link.Position, $"the periodic side at {points[face[0]]} has other faces than its copy",
                    "Mesh it again without Transfinite Volume, or give both sides a condition.");
            }

            if (!outer.TryGetValue(other, out (int[], int Apex) copy) || walls.Contains(key) || walls.Contains(other)
                || Height(image, Moved(points[apex])) * Height(image, points[copy.Apex]) > 0)
            {
                continue;
            }
            if (Math.Abs(m[0] - 1) + Math.Abs(m[5] - 1) + Math.Abs(m[10] - 1) > Tolerance * Tolerance)
            {
                throw scanner.ErrorAt(
                    link.Position,
                    $"the periodic side at {points[face[0]]} is turned, and Plume wraps only by translation",
                    "Mesh the whole ring, or give both sides a condition such as velocity = \"symmetry\".");
            }
            foreach ((int vertex, int twin) in face.Zip(image))
                joined.Union(vertex, twin);
            Point period = new(m[3], m[7], m[11]);
            if (periods.TrueForAll(known => (known - period).Length > Tolerance * period.Length))
                periods.Add(period);
        }
    }

    /// <summary>Its sign tells on which side of a face a point lies.</summary>
    private double Height(int[] face, Point point)
    {
        Point origin = points[face[0]], second = face.Length == 3 ? points[face[2]] - origin : new(0, 0, 1);
        return (points[face[1]] - origin).Cross(second).Dot(point - origin);
    }
}
