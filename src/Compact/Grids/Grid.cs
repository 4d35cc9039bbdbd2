namespace Plume.Compact;

/// <summary>
/// The box's nodes, and calculus on them. X is the axis with fewer cells, along which the transforms are cheapest, so
/// the grid may be the case's mirror image in its diagonal. Everything but <see cref="GridAxis.Index"/> speaks of the
/// grid's own axes.
/// </summary>
internal sealed class Grid(GridAxis x, GridAxis y, Arena arena)
{
    public GridAxis X => x;

    public GridAxis Y => y;

    public Arena Arena => arena;

    public Lattice Lattice { get; } = new(x.Cells, y.Cells, x.Spacing, y.Spacing);

    public int Nodes => (x.Cells + 1) * (y.Cells + 1);

    public double Area => x.Length * y.Length;

    /// <summary>The factor that turns the grid's vorticity into the case's.</summary>
    public int Handedness => x.Index == 0 ? 1 : -1;

    /// <summary>Puts a pair in the case's order into the grid's, or back.</summary>
    public T[] Reorder<T>(T[] pair) => [pair[x.Index], pair[y.Index]];

    public Plane NewPlane() => new(Lattice, arena);

    public GridState NewState() => new(NewPlane(), NewPlane());

    public GridPoint Locate(double[] point) => new(x.Interpolation(point[x.Index]), y.Interpolation(point[y.Index]));

    public double Integral(Plane field)
    {
        double sum = 0;
        for (int j = 0; j <= y.Cells; j++)
            sum += y.Weights[j] * TensorPrimitives.Dot(field.Row(j), x.Weights);
        return sum;
    }

    /// <summary>The integral of (a − b − offset)².</summary>
    public double SquaredDistance(Plane a, Plane b, double offset = 0)
    {
        double sum = 0;
        double[] weights = x.Weights;
        for (int j = 0; j <= y.Cells; j++)
        {
            Span<double> first = a.Row(j), second = b.Row(j);
            double row = 0;
            for (int i = 0; i < weights.Length; i++)
                row += weights[i] * (first[i] - second[i] - offset) * (first[i] - second[i] - offset);
            sum += y.Weights[j] * row;
        }
        return sum;
    }

    /// <summary>Adds a multiple of a field's derivative along the grid's axis 0 or 1.</summary>
    public void AddDerivative(Plane field, int axis, double factor, Plane target)
    {
        int reach = x.SlopePoints / 2, central = Math.Max(x.Cells + 1 - 2 * reach, 0);
        for (int j = 0; j <= y.Cells; j++)
        {
            Span<double> row = field.Row(j), sums = target.Row(j);
            if (axis == 1)
            {
                ReadOnlySpan<double> across = y.Slope(j, out int below);
                for (int k = 0; k < across.Length; k++)
                    TensorPrimitives.MultiplyAdd(field.Row(below + k), factor * across[k], sums, sums);
                continue;
            }
            ReadOnlySpan<double> centred = x.Slope(reach, out _);
            Span<double> middle = sums.Slice(reach, central);
            for (int k = 0; k < centred.Length; k++)
                TensorPrimitives.MultiplyAdd(row.Slice(k, central), factor * centred[k], middle, middle);
            for (int i = 0; i < row.Length; i += i == reach - 1 ? central + 1 : 1)
                sums[i] += factor * TensorPrimitives.Dot(x.Slope(i, out int first), row.Slice(first, x.SlopePoints));
        }
    }

    /// <summary>Writes the curl of a vector field, averaged as the scheme averages the vorticity.</summary>
    public void AveragedCurl(Plane[] vector, Plane scratch, Plane target)
    {
        scratch.Span.Clear();
        AddDerivative(vector[1], 0, 1, scratch);
        AddDerivative(vector[0], 1, -1, scratch);
        for (int j = 1; j < y.Cells; j++)
        {
            Span<double> below = scratch.Row(j - 1), here = scratch.Row(j), above = scratch.Row(j + 1);
            Span<double> row = target.Row(j);
            for (int i = 1; i < x.Cells; i++)
                row[i] = (8 * here[i] + here[i - 1] + here[i + 1] + below[i] + above[i]) / 12;
        }
    }
}

/// <summary>A place at which fields can be interpolated.</summary>
internal readonly record struct GridPoint(NodeWeights X, NodeWeights Y)
{
    public double Value(Plane field)
    {
        double sum = 0;
        for (int j = 0; j < Y.Weights.Length; j++)
        {
            Span<double> row = field.Row(Y.First + j)[X.First..];
            double along = 0;
            for (int i = 0; i < X.Weights.Length; i++)
                along += X.Weights[i] * row[i];
            sum += Y.Weights[j] * along;
        }
        return sum;
    }
}
