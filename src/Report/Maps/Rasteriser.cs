using System.Numerics;

namespace Plume.Report;

/// <summary>Evaluates quadratic fields on a section at the middles of a raster's squares.</summary>
/// <param name="density">Squares per pixel of the figure, in each direction.</param>
internal sealed class Rasteriser(Section section, Viewport view, double density)
{
    /// <summary>In squares: a middle on an edge belongs to both triangles, never to neither.</summary>
    private const double Overlap = 1e-6;

    private readonly int columns = Math.Max(2, (int)Math.Ceiling(density * view.Width));
    private readonly int rows = Math.Max(2, (int)Math.Ceiling(density * view.Height));
    private readonly List<(int Square, float Value)> fringe = [];

    /// <summary>Fresh memory costs more than painting it, so a raster is made once and painted over.</summary>
    public Raster NewRaster() =>
        new(GC.AllocateUninitializedArray<float>(columns * rows), columns, new(
            view.Width / columns, view.Height / rows));

    /// <summary>The values come out as fractions of the scale.</summary>
    /// <param name="values">At the section's nodes.</param>
    /// <param name="fluidOnly">Whether solids count as outside.</param>
    public Raster Paint(Raster raster, double[] values, Scale scale, bool fluidOnly = false)
    {
        raster.Values.AsSpan().Fill(float.NaN);
        for (int triangle = 0; triangle < section.Materials.Length; triangle++)
        {
            if (!fluidOnly || section.Materials[triangle] == 0)
                PaintTriangle(raster.Values, section.Triangles.AsSpan(6 * triangle, 6), values, scale, null);
        }
        AddFringe(raster.Values);
        return raster;
    }

    /// <summary>For triangles that hide each other: each square shows the nearest, and tells how near it is.</summary>
    /// <param name="nearness">At the section's nodes.</param>
    public (Raster Fractions, Raster Nearest) PaintNearest(double[] values, Scale scale, float[] nearness)
    {
        Raster fractions = NewRaster(), nearest = NewRaster();
        fractions.Values.AsSpan().Fill(float.NaN);
        nearest.Values.AsSpan().Fill(float.NegativeInfinity);
        DepthBuffer depths = new(nearness, nearest.Values);
        for (int triangle = 0; triangle < section.Materials.Length; triangle++)
            PaintTriangle(fractions.Values, section.Triangles.AsSpan(6 * triangle, 6), values, scale, depths);
        return (fractions, nearest);
    }

    private void PaintTriangle(
        float[] fractions, ReadOnlySpan<int> nodes, double[] values, Scale scale, DepthBuffer? depths)
    {
        Corner a = Place(nodes[0]), b = Place(nodes[1]), c = Place(nodes[2]);
        double top = double.MinNative(a.Y, double.MinNative(b.Y, c.Y));
        double bottom = double.MaxNative(a.Y, double.MaxNative(b.Y, c.Y));
        (int firstRow, int lastRow) = Between(top, bottom, rows);
        double bx = b.X - a.X, by = b.Y - a.Y, cx = c.X - a.X, cy = c.Y - a.Y;
        double inverse = 1 / (bx * cy - cx * by);
        if (firstRow > lastRow || !double.IsFinite(inverse))
            return;

        float Fraction(int node) => Scale.CanShow(values[node]) ? (float)scale.Fraction(values[node]) : float.NaN;
        float atA = Fraction(nodes[0]), atB = Fraction(nodes[1]), atC = Fraction(nodes[2]);
        // How far each edge bulges above the linear field, times four.
        float ab = 4 * Fraction(nodes[3]) - 2 * (atA + atB);
        float bc = 4 * Fraction(nodes[4]) - 2 * (atB + atC);
        float ca = 4 * Fraction(nodes[5]) - 2 * (atC + atA);
        float stepOfS = (float)(cy * inverse), stepOfT = (float)(-by * inverse);
        for (int row = firstRow; row <= lastRow; row++)
        {
            double level = double.ClampNative(row, top, bottom);
            double left = double.MaxValue, right = double.MinValue;
            Meet(a, b, level, ref left, ref right);
            Meet(b, c, level, ref left, ref right);
            Meet(c, a, level, ref left, ref right);
            (int first, int last) = Between(left, right, columns);
            double dx = first - a.X, dy = level - a.Y;
            // The barycentric coordinates of b and c.
            float s = (float)((dx * cy - dy * cx) * inverse);
            float t = (float)((dy * bx - dx * by) * inverse);
            for (int column = first; column <= last; column++, s += stepOfS, t += stepOfT)
            {
                if (depths is not null && !depths.TryCover(row * columns + column, nodes, s, t))
                    continue;
                fractions[row * columns + column] =
                    (1 - s - t) * (atA + ab * s + ca * t) + s * (atB + bc * t) + atC * t;
            }
        }
    }

    private static (int First, int Last) Between(double low, double high, int count) => (
        double.ConvertToIntegerNative<int>(double.ClampNative(Math.Ceiling(low - Overlap), 0, count)),
        double.ConvertToIntegerNative<int>(double.ClampNative(Math.Floor(high + Overlap), -1, count - 1)));

    private static void Meet(Corner from, Corner to, double level, ref double left, ref double right)
    {
        if ((from.Y - level) * (to.Y - level) > 0 || from.Y == to.Y)
            return;
        double place = from.X + (level - from.Y) / (to.Y - from.Y) * (to.X - from.X);
        left = double.MinNative(left, place);
        right = double.MaxNative(right, place);
    }

    private Corner Place(int node) =>
        new(view.Across.Fraction(section.X[node]) * columns
            - 0.5, (1 - view.Up.Fraction(section.Y[node])) * rows - 0.5);

    /// <summary>
    /// Squares just outside take a neighbour's value, so that a curved outline can be cut out cleanly.
    /// </summary>
    private void AddFringe(float[] fractions)
    {
        fringe.Clear();
        for (int square = 0; square < fractions.Length; square++)
        {
            while (square + Vector<float>.Count < fractions.Length
                && Vector.IsNaN(new Vector<float>(fractions, square)) == Vector<float>.Zero)
            {
                square += Vector<float>.Count;
            }
            if (!float.IsNaN(fractions[square]))
                continue;
            (int row, int column) = Math.DivRem(square, columns);
            float near = column > 0 ? fractions[square - 1] : float.NaN;
            near = float.IsNaN(near) && column < columns - 1 ? fractions[square + 1] : near;
            near = float.IsNaN(near) && row > 0 ? fractions[square - columns] : near;
            near = float.IsNaN(near) && row < rows - 1 ? fractions[square + columns] : near;
            if (!float.IsNaN(near))
                fringe.Add((square, near));
        }
        foreach ((int square, float value) in fringe)
            fractions[square] = value;
    }

    /// <summary>In squares, from the middle of the first.</summary>
    private readonly record struct Corner(double X, double Y);

    private sealed class DepthBuffer(float[] atNodes, float[] nearest)
    {
        /// <summary>Takes the square for a point of a triangle, unless something nearer has it.</summary>
        public bool TryCover(int square, ReadOnlySpan<int> nodes, float s, float t)
        {
            float own = (1 - s - t) * atNodes[nodes[0]] + s * atNodes[nodes[1]] + t * atNodes[nodes[2]];
            if (own <= nearest[square])
                return false;
            nearest[square] = own;
            return true;
        }
    }
}
