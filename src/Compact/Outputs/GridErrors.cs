namespace Plume.Compact;

/// <summary>The distance of one field from the exact solution at the nodes, over a run.</summary>
internal sealed class GridErrors(Grid grid, MemberParameters members, Quantity field, params Expression[] components)
{
    /// <summary>Each component, then its two derivatives.</summary>
    private readonly GridFormula exact = new(grid, members.Compile(
        $"exact.{field.Name}",
        [.. components.SelectMany(part => grid.Reorder(Calculus.Gradient(part, 2)).Prepend(part))]));

    private readonly Plane slope = grid.NewPlane();

    public ErrorTally Tally { get; } = new(field);

    public Plane[] Exact(double time)
    {
        exact.Update(time);
        return exact.Planes;
    }

    public void Add(ReadOnlySpan<Plane> fields, double time, double duration, bool upToConstant = false)
    {
        Plane[] wanted = Exact(time);
        double squares = 0, slopes = 0;
        for (int i = 0; i < fields.Length; i++)
        {
            double offset = upToConstant ? (grid.Integral(fields[i]) - grid.Integral(wanted[3 * i])) / grid.Area : 0;
            squares += grid.SquaredDistance(fields[i], wanted[3 * i], offset);
            for (int axis = 0; axis < 2; axis++)
            {
                slope.Span.Clear();
                grid.AddDerivative(fields[i], axis, 1, slope);
                slopes += grid.SquaredDistance(slope, wanted[3 * i + 1 + axis]);
            }
        }
        Tally.Add(squares, slopes, duration);
    }
}
