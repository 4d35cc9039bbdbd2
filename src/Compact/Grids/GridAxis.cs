namespace Plume.Compact;

/// <summary>
/// Equally spaced nodes, with the polynomials of sixth order that interpolate, differentiate and integrate on them.
/// </summary>
internal sealed class GridAxis
{
    public const int MaxPoints = 6;

    private readonly double[] slopes, pieces;

    /// <param name="index">Which of the case's axes this is.</param>
    public GridAxis(int index, int cells, double low, double high)
    {
        Index = index;
        Cells = cells;
        Low = low;
        High = high;
        Spacing = (high - low) / cells;
        Points = Math.Min(MaxPoints, cells + 1);
        SlopePoints = Math.Min(MaxPoints + 1, cells + 1);
        slopes = new double[SlopePoints * SlopePoints];
        for (int i = 0; i < slopes.Length; i++)
        {
            (int at, int node) = Math.DivRem(i, SlopePoints);
            double slope = at == node
                ? Enumerable.Range(0, SlopePoints).Where(other => other != at).Sum(other => 1.0 / (at - other))
                : Lagrange(SlopePoints, node, at, without: at) / (node - at);
            slopes[i] = slope / Spacing;
        }

        // Gauss's rule of three points is exact for each cell's polynomial.
        pieces = new double[Points * Points];
        for (int i = 0; i < pieces.Length; i++)
        {
            double At(double offset) => Lagrange(Points, i % Points, i / Points + 0.5 + offset);
            pieces[i] = Spacing * (5 * At(-Math.Sqrt(0.15)) + 8 * At(0) + 5 * At(Math.Sqrt(0.15))) / 18;
        }
        Weights = new double[cells + 1];
        for (int cell = 0; cell < cells; cell++)
        {
            ReadOnlySpan<double> piece = CellIntegral(cell, out int first);
            TensorPrimitives.Add(Weights.AsSpan(first, Points), piece, Weights.AsSpan(first, Points));
        }
    }

    public int Index { get; }

    public int Cells { get; }

    public double Low { get; }

    public double High { get; }

    public double Spacing { get; }

    public double Length => High - Low;

    public string Symbol => Symbols.Axes[Index];

    /// <summary>The nodes that an interpolation uses.</summary>
    public int Points { get; }

    public int SlopePoints { get; }

    /// <summary>Each node's weight in the integral along the whole axis.</summary>
    public double[] Weights { get; }

    public double Position(double node) => double.Lerp(Low, High, node / Cells);

    /// <summary>The weights of the nodes from <paramref name="first"/> on, in the derivative at a node.</summary>
    public ReadOnlySpan<double> Slope(int node, out int first)
    {
        first = Math.Clamp(node - SlopePoints / 2, 0, Cells + 1 - SlopePoints);
        return slopes.AsSpan((node - first) * SlopePoints, SlopePoints);
    }

    /// <summary>The same, in the integral over a cell.</summary>
    public ReadOnlySpan<double> CellIntegral(int cell, out int first)
    {
        first = FirstAround(cell);
        return pieces.AsSpan((cell - first) * Points, Points);
    }

    /// <summary>The same, in the value at a position.</summary>
    public NodeWeights Interpolation(double position)
    {
        double place = Math.Clamp((position - Low) / Length * Cells, 0, Cells);
        int first = FirstAround((int)place);
        double[] weights = new double[Points];
        for (int node = 0; node < Points; node++)
            weights[node] = Lagrange(Points, node, place - first);
        return new(first, weights);
    }

    private static double Lagrange(int points, int node, double at, int without = -1)
    {
        double product = 1;
        for (int other = 0; other < points; other++)
            product *= other == node || other == without ? 1 : (at - other) / (node - other);
        return product;
    }

    private int FirstAround(int cell) => Math.Clamp(cell + 1 - Points / 2, 0, Cells + 1 - Points);
}

internal readonly record struct NodeWeights(int First, double[] Weights);
