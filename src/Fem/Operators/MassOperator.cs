namespace Plume.Fem;

/// <summary>The factor on a part's rate of change. It is zero for the pressure.</summary>
internal sealed class MassOperator(BoussinesqOperator form, Part part, double inertia) : ILinearOperator
{
    public void Apply(Block x, Block y)
    {
        y.Span.Clear();

        // Field by field, since a part that holds the pressure always holds its coupling too.
        foreach (Part own in (ReadOnlySpan<Part>)[part & Part.Velocity, part & Part.Heat])
        {
            int start = form.Spaces.StartOf(own) - form.Spaces.StartOf(part), rows = form.Spaces.RowsOf(own);
            Terms mass = new() { Part = own, Sigma = 1, Inertia = inertia, Capacity = 1 };
            if (own != 0)
                form.Apply(mass, x.Slice(start, rows), y.Slice(start, rows));
        }
    }
}
