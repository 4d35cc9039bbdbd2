namespace Plume.Discrete;

/// <summary>
/// The fields of a state along a segment, by their places in it. Parts of the segment may lie outside the mesh.
/// </summary>
/// <param name="FieldsAt">Takes a fraction of the segment's length.</param>
internal sealed record LineProfile(Line Line, Func<int, Interval> RangeOf, Func<double, IEnumerable<double>> FieldsAt)
{
    private const int Intervals = 400;

    /// <summary>The extrema of a function on [0, 1], by a parabola through each piece: exact up to degree 2.</summary>
    public static Interval Range(int pieces, Func<double, double> function)
    {
        Interval range = Interval.Empty;
        double Sample(double piece)
        {
            double value = function(piece / pieces);
            range = range.Union(new(value, value));
            return value;
        }
        for (int piece = 0; piece < pieces; piece++)
        {
            double start = Sample(piece), middle = Sample(piece + 0.5), end = Sample(piece + 1);
            double apex = 0.5 + (start - end) / (4 * (start - 2 * middle + end));
            if (apex is > 0 and < 1)
                Sample(piece + apex);
        }
        return range;
    }

    public void AddExtrema(Figures figures)
    {
        void Add(Quantity most, Quantity least, int field)
        {
            Interval range = RangeOf(field);
            figures.AddScaled(least.OnLine(Line.Name), range.Low);
            figures.AddScaled(most.OnLine(Line.Name), range.High);
        }
        for (int axis = 0; axis < Line.From.Length; axis++)
            Add(Quantities.VelocityMax.Along(axis), Quantities.VelocityMin.Along(axis), axis);
        Add(Quantities.TemperatureMax, Quantities.TemperatureMin, Line.From.Length + 1);
    }

    public Table Table()
    {
        double length = TensorPrimitives.Distance(Line.From, Line.To);
        double[] Row(double fraction) =>
            [
                fraction * length, .. Line.From.Zip(Line.To, (from, to) => from + fraction * (to - from)),
                .. FieldsAt(fraction),
            ];
        return new(
            TableKind.Line,
            Line.Name,
            [
                Quantities.Distance, .. Line.From.Select((_, axis) => Quantities.Coordinate(axis)),
                .. Quantities.Fields(Line.From.Length),
            ],
            [.. Enumerable.Range(0, Intervals + 1).Select(sample => Row((double)sample / Intervals))]);
    }
}
