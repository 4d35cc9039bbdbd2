using System.Numerics.Tensors;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Problems;
using Plume.Simulation.Results;
using Plume.Simulation.Setup;

namespace Plume.Simulation.Diagnostics;

/// <summary>The fields along a segment. Parts of it may lie outside the mesh.</summary>
internal sealed class LineProfile
{
    private const int Intervals = 400;

    private readonly Discretization spaces;
    private readonly Line line;
    private readonly Crossing[] crossings;

    public LineProfile(Discretization spaces, Line line)
    {
        this.spaces = spaces;
        this.line = line;
        crossings = [.. PointLocator.Cross(spaces.Domain, line.From, line.To)];
        if (crossings.Length == 0)
        {
            throw new InputException(
                $"line.{line.Name}",
                "lies outside the mesh",
                $"Move it: the mesh reaches from {Say.Point(spaces.Domain.Low)} to {Say.Point(spaces.Domain.High)}.");
        }
    }

    public LineResult Extrema(Block state)
    {
        (double Least, double Most)[] velocity = [.. Enumerable.Range(0, spaces.Dimension).Select(axis => Range(state, axis))];
        (double coldest, double warmest) = Range(state, spaces.TemperatureField);
        return new(
            line.Name, Array.ConvertAll(velocity, range => range.Most), Array.ConvertAll(velocity, range => range.Least), warmest, coldest);
    }

    public Table Table(Block state)
    {
        double length = TensorPrimitives.Distance<double>(line.From, line.To);
        double[] Row(int sample)
        {
            double fraction = (double)sample / Intervals;
            int inside = Array.FindIndex(crossings, crossing => crossing.Enter - 1e-12 <= fraction && fraction <= crossing.Leave + 1e-12);
            CellPoint? point = inside < 0 ? null : crossings[inside].At(fraction);
            return
            [
                fraction * length, .. line.From.Zip(line.To, (from, to) => from + fraction * (to - from)),
                .. Enumerable.Range(0, spaces.Fields).Select(field =>
                    point is { } found ? Gauges.Value(spaces, state, 0, field, found) : double.NaN),
            ];
        }

        return new(
            TableKind.Line,
            line.Name,
            ["distance", .. Formula.Axes[..spaces.Dimension], .. Gauges.FieldNames(spaces.Dimension)],
            [.. Enumerable.Range(0, Intervals + 1).Select(Row)]);
    }

    /// <summary>
    /// Within a cell a field is a polynomial. The parabolas through its samples find its extrema: exactly, up to degree 2.
    /// </summary>
    private (double Least, double Most) Range(Block state, int field)
    {
        int pieces = spaces.SpaceOf(field).Element.Degree <= 2 ? 1 : 16;
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (Crossing crossing in crossings)
        {
            double Sample(double piece)
            {
                CellPoint point = crossing.At(double.Lerp(crossing.Enter, crossing.Leave, piece / pieces));
                double value = Gauges.Value(spaces, state, 0, field, point);
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
                return value;
            }

            for (int piece = 0; piece < pieces; piece++)
            {
                (double start, double middle, double end) = (Sample(piece), Sample(piece + 0.5), Sample(piece + 1));
                double apex = 0.5 + (start - end) / (4 * (start - 2 * middle + end));
                if (apex is > 0 and < 1)
                    Sample(piece + apex);
            }
        }
        return (least, most);
    }
}
