namespace Plume.Assembly;

/// <summary>Points in barycentric coordinates, with positive weights that sum to 1.</summary>
internal sealed record Quadrature(double[][] Points, double[] Weights)
{
    public int Count => Weights.Length;

    public double Mean(Polynomial function)
    {
        double sum = 0;
        for (int point = 0; point < Count; point++)
            sum += Weights[point] * function.At(Points[point]);
        return sum;
    }

    /// <summary>A rule on a segment, triangle or tetrahedron that is exact to the given degree.</summary>
    public static Quadrature OfDegree(int dimension, int degree) => (dimension, degree) switch
    {
        (2, <= 5) => Radon(),
        (2, <= 8) => Dunavant(),
        (3, <= 5) => Walkington(),
        _ => Conical(dimension, degree),
    };

    /// <summary>
    /// A rule that is exact for every term of the MINI element, with 10 or 33 points where its full degree takes 16 or
    /// 252. It has degree 5 on a triangle and 6 on a tetrahedron, and also integrates the bubble times each product of
    /// different barycentric coordinates. By symmetry that is enough. The numbers solve those equations.
    /// </summary>
    public static Quadrature ForBubble(int dimension) => dimension == 2
        ? Symmetric(
            (0.2094827586206897, [1.0 / 3, 1.0 / 3, 1.0 / 3]),
            (0.1019354592208429, AtVertices(2, 0.09269939486808526)),
            (0.08078514395279694, Complete(0.5619545141620881, 0.06695028327388232)))
        : Symmetric(
            (0.09956147309545844, [0.25, 0.25, 0.25, 0.25]),
            (0.008611787159876842, AtVertices(3, 0.03799313364007047)),
            (0.012167581923655926, AtVertices(3, 0.10426993288262261)),
            (0.03846693965968619, Complete(0.05775899928067881, 0.05775899928067881, 0.6073759169212435)),
            (0.029643147887848022, Complete(0.2633102081242038, 0.2633102081242038, 0.0479161801987816)));

    /// <summary>Radon's 7 points of degree 5: two orbits by vertex, and the centroid.</summary>
    private static Quadrature Radon()
    {
        double root = Math.Sqrt(15);
        return Symmetric(
            ((155 - root) / 1200, AtVertices(2, (6 - root) / 21)),
            ((155 + root) / 1200, AtVertices(2, (6 + root) / 21)),
            (9.0 / 40, [1.0 / 3, 1.0 / 3, 1.0 / 3]));
    }

    /// <summary>Dunavant's 16 points of degree 8.</summary>
    private static Quadrature Dunavant() => Symmetric(
        (0.14431560767778717, [1.0 / 3, 1.0 / 3, 1.0 / 3]),
        (0.09509163426728462, Complete(0.4592925882927232, 0.4592925882927232)),
        (0.10321737053471825, Complete(0.1705693077517602, 0.1705693077517602)),
        (0.03245849762319808, Complete(0.05054722831703098, 0.05054722831703098)),
        (0.02723031417443499, Complete(0.2631128296346381, 0.7284923929554042)));

    /// <summary>Walkington's 14 points of degree 5: two orbits by vertex, and one by edge.</summary>
    private static Quadrature Walkington()
    {
        const double A = 0.3108859192633006, B = 0.09273525031089123, C = 0.04550370412564965;
        return Symmetric(
            (0.11268792571801585, AtVertices(3, A)),
            (0.07349304311636195, AtVertices(3, B)),
            (0.04254602077708147, [0.5 - C, 0.5 - C, C, C]));
    }

    /// <summary>Gauss's points along the rays from a new vertex to the points of a rule on the opposite face.</summary>
    private static Quadrature Conical(int dimension, int degree)
    {
        if (dimension == 0)
            return new([[1]], [1]);
        Quadrature face = OfDegree(dimension - 1, degree);
        List<double[]> points = [];
        List<double> weights = [];
        foreach ((double radius, double weight) in Gauss((degree + dimension + 1) / 2))
        {
            points.AddRange(face.Points.Select(
                point => (double[])[.. point.Select(coordinate => coordinate * radius), 1 - radius]));
            weights.AddRange(face.Weights.Select(w => w * weight * dimension * Math.Pow(radius, dimension - 1)));
        }
        return new([.. points], [.. weights]);
    }

    /// <summary>The roots of Legendre's polynomial by Newton's method, moved to [0, 1].</summary>
    private static IEnumerable<(double Point, double Weight)> Gauss(int count)
    {
        for (int i = 0; i < count; i++)
        {
            double x = Math.Cos(Math.PI * (i + 0.75) / (count + 0.5)), slope = 1;

            // The asymptotic guess is good to about two digits, and each step doubles them: eight are ample.
            for (int iteration = 0; iteration < 8; iteration++)
            {
                double value = x, before = 1;
                for (int n = 2; n <= count; n++)
                {
                    double next = ((2 * n - 1) * x * value - (n - 1) * before) / n;
                    before = value;
                    value = next;
                }

                slope = count * (x * value - before) / (x * x - 1);
                x -= value / slope;
            }
            yield return ((1 + x) / 2, 1 / ((1 - x * x) * slope * slope));
        }
    }

    /// <summary>Its permutations have their odd coordinate at each vertex in turn.</summary>
    private static double[] AtVertices(int dimension, double others) =>
        [1 - dimension * others, .. Enumerable.Repeat(others, dimension)];

    private static double[] Complete(params double[] leading) => [.. leading, 1 - leading.Sum()];

    private static Quadrature Symmetric(params (double Weight, double[] Point)[] orbits)
    {
        List<double[]> points = [];
        List<double> weights = [];
        foreach ((double weight, double[] point) in orbits)
        {
            points.AddRange(Permutations(point));
            weights.AddRange(Enumerable.Repeat(weight, points.Count - weights.Count));
        }
        return new([.. points], [.. weights]);
    }

    private static IEnumerable<double[]> Permutations(double[] values) => values.Length == 1
        ? [values]
        : Enumerable.Range(0, values.Length)
            .Where(i => Array.IndexOf(values, values[i]) == i)
            .SelectMany(i =>
                Permutations([.. values[..i], .. values[(i + 1)..]]).Select(rest => (double[])[values[i], .. rest]));
}
