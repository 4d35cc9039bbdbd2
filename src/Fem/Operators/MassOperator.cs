namespace Plume.Fem;

/// <summary>The factor on a part's rate of change. It is zero for the pressure.</summary>
internal sealed class MassOperator(BoussinesqOperator form, Part part, double inertia) : ILinearOperator
{
    public void Apply(Block x, Block y)
    {
        form.Apply(new() { Part = part, Sigma = 1, Inertia = inertia, Capacity = 1 }, x, y);
        if ((part & Part.Pressure) != 0)
            form.Spaces.Slice(y, Part.Pressure).Span.Clear();
    }
}
