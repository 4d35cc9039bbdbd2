namespace Plume.Report;

/// <summary>The part of a 3D wall that faces one way, projected along that axis.</summary>
/// <param name="Side">+1 or −1: the direction of the outward normal along the axis.</param>
/// <param name="Values">At the section's nodes.</param>
/// <param name="Integral">Of the values over this part.</param>
internal sealed record WallView(int Axis, int Side, Section Section, double[] Values, double Integral);

/// <summary>Finds the faces of a mesh that a wall's table of nodes covers, and lays them out in planes.</summary>
internal sealed class WallViews(FieldSnapshot mesh, IReadOnlyList<int> periodicAxes)
{
    /// <summary>A tetrahedron's faces in the order of a quadratic triangle, anticlockwise from outside.</summary>
    private static readonly int[][] CellFaces =
        [[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 3, 2, 7, 9, 6]];
    private readonly Scale[] box =
        [.. Enumerable.Range(0, 3).Select(axis => Scale.Over(Section.Component(mesh.Points, 3, axis)))];

    /// <summary>
    /// Each vertex takes the mean over the faces around it: a flux alternates between a quadratic face's nodes.
    /// </summary>
    /// <param name="nodes">Rows that start with a position.</param>
    /// <param name="values">One per node.</param>
    public IEnumerable<WallView> Of(IReadOnlyList<double[]> nodes, double[] values)
    {
        Dictionary<(long, long, long), int> rows = [];
        for (int row = 0; row < nodes.Count; row++)
            rows[Key(nodes[row])] = row;
        int[] rowOfPoint = new int[mesh.Points.Length / 3];
        for (int point = 0; point < rowOfPoint.Length; point++)
            rowOfPoint[point] = rows.GetValueOrDefault(Key(Position(point)), -1);

        List<int[]> found = FacesOn(rowOfPoint);
        bool quadratic = found.Exists(face => rowOfPoint[face[3]] >= 0);
        // The middles of a quadratic face's edges give its exact mean.
        Range weighted = quadratic ? 3..6 : 0..3;
        IGrouping<long, int[]>[] copies = [.. found.Where(face => face[weighted].All(point => rowOfPoint[point] >= 0))
            .GroupBy(face => (long)face[3..].Min() << 32 | (uint)face[3..].Max())];
        // A face that two cells share cuts a corner of the wall, unless the whole wall lies inside the mesh.
        int sharing = copies.Select(copy => copy.Count()).DefaultIfEmpty().Min();
        Face[] faces = [.. copies.Where(copy => copy.Count() == sharing).Select(copy => copy.First())
            .Select(face => Measure(face, face[weighted].Average(point => values[rowOfPoint[point]])))];
        double area = faces.Sum(face => face.Area);
        return faces.GroupBy(face => (face.Axis, face.Side)).Where(part => part.Sum(face => face.Area) > 0.02 * area)
            .Select(part => Project([.. part], part.Key.Axis, part.Key.Side));
    }

    private List<int[]> FacesOn(int[] rowOfPoint)
    {
        List<int[]> faces = [];
        for (int start = 0; start < mesh.Cells.Length; start += Cut.PointsPerCell)
        {
            ReadOnlySpan<int> cell = mesh.Cells.AsSpan(start, Cut.PointsPerCell);
            foreach (int[] face in CellFaces)
            {
                if (rowOfPoint[cell[face[0]]] >= 0 && rowOfPoint[cell[face[1]]] >= 0 && rowOfPoint[cell[face[2]]] >= 0)
                {
                    faces.Add(
                        [cell[face[0]], cell[face[1]], cell[face[2]], cell[face[3]], cell[face[4]], cell[face[5]]]);
                }
            }
        }
        return faces;
    }

    private Face Measure(int[] points, double mean)
    {
        double Edge(int corner, int axis) => Position(points[corner])[axis % 3] - Position(points[0])[axis % 3];
        double[] normal =
            [.. Enumerable.Range(0, 3).Select(i => Edge(1, i + 1) * Edge(2, i + 2) - Edge(1, i + 2) * Edge(2, i + 1))];
        // The weights settle a tie, so that round-off does not scatter a wall at 45° over two views.
        int axis = TensorPrimitives.IndexOfMaxMagnitude([normal[0], 1.001 * normal[1], 1.002 * normal[2]]);
        return new(points, axis, normal[axis] > 0 ? 1 : -1, TensorPrimitives.Norm(normal) / 2, mean);
    }

    private WallView Project(Face[] faces, int axis, int side)
    {
        int[] points = [.. faces.SelectMany(face => face.Points).Distinct()];
        Dictionary<int, int> numbers = points.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        // Where faces hide each other, the outermost is painted last.
        faces = [.. faces.OrderBy(face => side * Position(face.Points[0])[axis])];
        int[] order = side > 0 == (axis != 1) ? [0, 1, 2, 3, 4, 5] : [0, 2, 1, 5, 4, 3];
        int[] triangles = [.. faces.SelectMany(face => order.Select(place => numbers[face.Points[place]]))];
        double[] sums = new double[points.Length];
        double[] areas = new double[points.Length];
        foreach ((int triangle, Face face) in faces.Index())
        {
            foreach (int corner in triangles.AsSpan(6 * triangle, 3))
            {
                sums[corner] += face.Area * face.Mean;
                areas[corner] += face.Area;
            }
        }
        double[] values = [.. sums.Zip(areas, (sum, area) => sum / area)];
        for (int start = 0; start < triangles.Length; start += 6)
        {
            for (int edge = 0; edge < 3; edge++)
            {
                values[triangles[start + 3 + edge]] =
                    (values[triangles[start + edge]] + values[triangles[start + (edge + 1) % 3]]) / 2;
            }
        }
        (int across, int up) = Section.AxesAcross(axis);
        double[] Along(int direction) => Array.ConvertAll(points, point => Position(point)[direction]);
        Section section = new(across, up, Along(across), Along(up), triangles, new int[faces.Length], null);
        return new(axis, side, section, values, faces.Sum(face => face.Area * face.Mean));
    }

    private ReadOnlySpan<double> Position(int point) => mesh.Points.AsSpan(3 * point, 3);

    private (long, long, long) Key(ReadOnlySpan<double> position) =>
        (Key(0, position[0]), Key(1, position[1]), Key(2, position[2]));

    /// <summary>Equal for coordinates that differ by round-off, or by a period.</summary>
    private long Key(int axis, double coordinate)
    {
        // A prime, and an offset that is no simple fraction, keep a regular mesh's lines away from where the key
        // changes.
        const long Steps = 10_000_019;
        long key = (long)(box[axis].Fraction(coordinate) * Steps + 0.318309886);
        return key == Steps && periodicAxes.Contains(axis) ? 0 : key;
    }

    private sealed record Face(int[] Points, int Axis, int Side, double Area, double Mean);
}
