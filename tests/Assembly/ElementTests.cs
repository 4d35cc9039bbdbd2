using Plume.Assembly;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

public sealed class ElementTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void RulesIntegrateEveryMonomialOfTheirDegree(int dimension)
    {
        for (int degree = 0; degree <= 12; degree++)
        {
            Quadrature rule = Quadrature.OfDegree(dimension, degree);
            Assert.All(rule.Weights, weight => Assert.True(weight > 0));
            Assert.All(rule.Points, point => Assert.True(point.Min() > 0 && Math.Abs(point.Sum() - 1) < 1e-15));

            // The coordinates sum to 1, so the monomials of exactly this degree span all lower ones.
            foreach (int[] powers in Powers(dimension + 1, degree))
            {
                double mean =
                    powers.Aggregate(
                        Factorial(dimension), (product, n) => product * Factorial(n)) / Factorial(dimension + degree);
                double Monomial(double[] point) =>
                    point.Zip(powers, (x, n) => Math.Pow(x, n)).Aggregate((a, b) => a * b);
                Assert.Equal(1, Numbers.Dot(rule.Weights, Array.ConvertAll(rule.Points, Monomial)) / mean, 2e-14);
            }
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void ElementsAreNodalAndMatchTheirDefinitions(int dimension)
    {
        // On the reference cell, derivatives along the reference axes are those in space.
        double[] corners = dimension == 2 ? [0, 0, 1, 0, 0, 1] : [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
        ScalarCell cell = new(
            new() { Dimension = dimension, Coordinates = corners, Cells = [.. Enumerable.Range(0, dimension + 1)] }, 0);
        Element[] elements = [Element.Linear(dimension), Element.Quadratic(dimension), Element.Bubble(dimension)];
        Assert.Equal(dimension == 2 ? [3, 6, 4] : [4, 10, 5], elements.Select(element => element.Count));
        foreach (Element element in elements)
        {
            double[] At(Polynomial[] functions, double[] point) =>
                Array.ConvertAll(functions, function => function.At(point));
            foreach ((int i, double[] node) in element.Nodes.Index())
            {
                Numbers.AssertClose(
                    [.. element.Nodes.Select((_, k) => k == i ? 1 : 0)], At(element.Functions, node), 1e-15);
            }
            foreach (double[] point in Quadrature.OfDegree(dimension, 5).Points)
            {
                Jet[] shapes = cell.Shapes(element, point);
                Assert.Equal(1, At(element.Functions, point).Sum(), 1e-14);
                Numbers.AssertClose([.. shapes.Select(shape => shape.Value)], At(element.Functions, point), 1e-14);
                for (int axis = 0; axis < dimension; axis++)
                {
                    Numbers.AssertClose(
                        [.. shapes.Select(shape => shape[axis])], At(element.Derivatives[axis], point), 1e-14);
                }
            }
            for (int face = 0; face <= dimension; face++)
            {
                double[] point = dimension == 2 ? [0.3, 0.7] : [0.2, 0.35, 0.45];
                double[] values = At(element.Functions, [.. point[..face], 0, .. point[face..]]);
                Assert.Equal(
                    Enumerable.Range(0, element.Count).Where(node => values[node] != 0), element.FaceNodes[face]);
            }
        }
    }

    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    private static IEnumerable<int[]> Powers(int variables, int total) => variables == 1
        ? [[total]]
        : Enumerable.Range(0, total + 1)
            .SelectMany(first => Powers(variables - 1, total - first).Select(int[] (rest) => [first, .. rest]));
}
