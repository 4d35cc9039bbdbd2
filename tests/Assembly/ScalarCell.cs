using Plume.Assembly;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

/// <summary>A function's value, gradient and Laplacian at a point.</summary>
internal readonly record struct Jet(double Value, double X = 0, double Y = 0, double Z = 0, double Laplacian = 0)
{
    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Jet operator +(Jet f, Jet g) =>
        new(f.Value + g.Value, f.X + g.X, f.Y + g.Y, f.Z + g.Z, f.Laplacian + g.Laplacian);

    public static Jet operator *(double c, Jet f) => new(c * f.Value, c * f.X, c * f.Y, c * f.Z, c * f.Laplacian);

    public static Jet operator *(Jet f, Jet g) =>
        f.Value * g + g.Value * f + new Jet(-f.Value * g.Value, Laplacian: 2 * f.DotGradient(g));

    public double DotGradient(Jet other) => X * other.X + Y * other.Y + Z * other.Z;
}

/// <summary>A cell's geometry and shape functions from their definitions, with none of the product's tables.</summary>
internal sealed class ScalarCell
{
    public ScalarCell(Mesh mesh, int cell)
    {
        // A barycentric coordinate is the affine function that is 1 at its vertex and 0 at the others.
        double[][] corners = [.. mesh.Cell(cell).ToArray().Select(double[] (vertex) => [1, .. mesh.Vertex(vertex)])];
        double[][] units = [.. corners.Select((_, k) => corners.Select((_, i) => i == k ? 1.0 : 0).ToArray())];
        Slopes = Array.ConvertAll(Numbers.Solve(corners, units), c => new Jet(0, c[1], c[2], c.ElementAtOrDefault(3)));
        Jet a = Slopes[1], b = Slopes[2];
        Jet c = mesh.Dimension == 3 ? Slopes[3] : new(0, 0, 0, 1);
        double determinant =
            a.X * (b.Y * c.Z - b.Z * c.Y) - a.Y * (b.X * c.Z - b.Z * c.X) + a.Z * (b.X * c.Y - b.Y * c.X);
        Volume = 1 / Math.Abs(determinant) / (mesh.Dimension == 3 ? 6 : 2);
    }

    /// <summary>The gradients of the barycentric coordinates.</summary>
    public Jet[] Slopes { get; }

    public double Volume { get; }

    public Jet[] Shapes(Element element, double[] point)
    {
        Jet[] lambda = [.. Slopes.Select((slope, k) => slope with { Value = point[k] })];
        Jet bubble = lambda.Aggregate(new Jet(1), (product, factor) => product * (lambda.Length * factor));
        return Array.ConvertAll(element.Supports, support => (element.Degree, support) switch
        {
            (1, [int k]) => lambda[k],
            (2, [int k]) => lambda[k] * (2 * lambda[k] + new Jet(-1)),
            (2, [int i, int j]) => 4 * lambda[i] * lambda[j],
            (_, [int k]) => lambda[k] + -1.0 / lambda.Length * bubble,
            _ => bubble,
        });
    }
}
