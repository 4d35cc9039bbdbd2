namespace Plume.Studies;

/// <summary>
/// The velocity on a coarse grid over the domain's box, by which flows are compared across meshes and parameters. A
/// mirror image counts as the same pattern, and so does one that has slid along a periodic mesh.
/// </summary>
internal sealed class FlowPattern
{
    /// <summary>Along the shortest side, and at most.</summary>
    private const int Bins = 6, MaxBins = 48;

    /// <summary>A judgement: flows with different rolls are nearly orthogonal.</summary>
    private const double Alike = 0.5;

    /// <summary>A Péclet number that the solver's tolerance leaves of rest.</summary>
    private const double Rest = 1e-3;

    private readonly int[] counts;
    private readonly double[][] means;
    private readonly bool isPeriodic;
    private readonly RunStatus status;

    /// <param name="other">One that it is to be compared with.</param>
    public FlowPattern(Simulator simulator, Mesh mesh, Summary summary, FlowPattern? other)
    {
        double[] points = simulator.Points.ToArray();
        int[] axes = [.. Enumerable.Range(0, simulator.Dimension)];
        Interval[] box = Array.ConvertAll(axes, axis => Interval.Of([.. points.Where((_, i) => i % 3 == axis)]));
        double shortest = box.Min(side => side.Width);
        counts = other?.counts.Length == axes.Length
            ? other.counts
            : Array.ConvertAll(box, side => (int)Math.Min(Bins * side.Width / shortest + 0.5, MaxBins));
        int[] bins = new int[points.Length / 3], filled = new int[counts.Aggregate((a, b) => a * b)];
        for (int point = 0; point < bins.Length; point++)
        {
            foreach (int axis in axes)
            {
                int place = (int)((points[3 * point + axis] - box[axis].Low) / box[axis].Width * counts[axis]);
                bins[point] = bins[point] * counts[axis] + Math.Min(place, counts[axis] - 1);
            }

            filled[bins[point]]++;
        }

        bool rests = summary[Quantities.VelocityRms] / summary.Units.Velocity.Factor
            * shortest / summary.Units.Length.Factor < Rest;
        means = [.. axes.Select(_ => new double[filled.Length])];
        foreach (int axis in rests ? [] : axes)
        {
            ReadOnlySpan<double> velocity = simulator.Read(Field.VelocityX + axis);
            for (int point = 0; point < bins.Length; point++)
                means[axis][bins[point]] += velocity[point] / filled[bins[point]];
        }

        isPeriodic = mesh.Twins is not null;
        status = summary.Status;
    }

    private double Length => Math.Sqrt(means.Sum(component => component.Sum(mean => mean * mean)));

    public bool Resembles(FlowPattern other)
    {
        double lengths = Length * other.Length;
        if (status != other.status || counts != other.counts || lengths == 0)
            return status == other.status && Length == other.Length;
        return Enumerable.Range(0, isPeriodic ? means[0].Length : 1).Any(shift =>
            Enumerable.Range(0, 1 << counts.Length).Any(mirrors => Overlap(other, shift, mirrors) > Alike * lengths));
    }

    /// <param name="shift">A bin, to which the first one moves.</param>
    /// <param name="mirrors">A bit for each axis.</param>
    private double Overlap(FlowPattern other, int shift, int mirrors)
    {
        double sum = 0;
        for (int bin = 0; bin < means[0].Length; bin++)
        {
            int image = 0;
            for (int axis = counts.Length - 1, stride = 1; axis >= 0; stride *= counts[axis--])
            {
                int place = (bin / stride + shift / stride) % counts[axis];
                image += stride * ((mirrors >> axis & 1) == 1 ? counts[axis] - 1 - place : place);
            }

            for (int axis = 0; axis < counts.Length; axis++)
                sum += (1 - 2 * (mirrors >> axis & 1)) * means[axis][bin] * other.means[axis][image];
        }

        return sum;
    }
}
