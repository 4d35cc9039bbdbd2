namespace Plume.Fem;

/// <summary>The weak form with a problem's coefficients, sources and boundary fluxes.</summary>
internal sealed class BoussinesqEquations(
    Problem problem, BoussinesqOperator form, Sources sources, ThermalBoundaries thermal, Coefficients coefficients,
    MemberSet members, Profile profile)
{
    private readonly bool stress = problem.UsesStress, supg = problem.Method.Stabilization == Stabilization.Supg;

    public Terms TermsOf(in Equations equations, Part part)
    {
        PerMember buoyancy = default;
        for (int lane = 0; lane < members.Width; lane++)
        {
            double rayleigh = coefficients.Rayleigh[members.Member(equations.Block, lane)];
            buoyancy.Set(lane, members.Width, equations.Load * coefficients.Viscosity * rayleigh);
        }
        return new()
        {
            Part = part,
            Sigma = equations.Sigma,
            Smoothing = equations.Smoothing,
            Newton = equations.Newton,
            Inertia = coefficients.Inertia,
            Capacity = 1,
            Viscosity = coefficients.Viscosity,
            Conduction = 1,
            Stress = stress,
            ConvectsMomentum = coefficients.Inertia != 0,
            ConvectsHeat = true,
            Balanced = problem.Method.Form == Form.Balanced,
            Supg = supg,
            Buoyancy = buoyancy,
        };
    }

    public void UpdateProperties(Block state, int block, double time) =>
        form.Viscosity = sources.Viscosity?.At(block, time, state);

    public void UpdateGravity(int block, double time) => form.UpField = sources.UpField?.At(block, time);

    /// <summary>Writes the rows of the terms' part, sources and boundary fluxes included.</summary>
    /// <param name="cells">Where only some rows are wanted, a loop over the cells around them.</param>
    public void Residual(in Terms terms, in Equations equations, Block state, Block residual, CellLoop? cells = null)
    {
        using Profile.Scope timed = profile.In(RunPhase.Residual);
        Discretization spaces = form.Spaces;
        bool flows = (terms.Part & Part.Velocity) != 0, heats = (terms.Part & Part.Heat) != 0;
        if (flows)
            UpdateGravity(equations.Block, equations.Time);
        ResidualInputs inputs = new()
        {
            Rate = equations.Rate,
            Buoyant = equations.Buoyant,
            Explicit = equations.Explicit,
            Force = flows ? sources.Force?.At(equations.Block, equations.Time) : null,
            ForceFactor = equations.Load,
            Heating = heats ? sources.Heating?.At(equations.Block, equations.Time) : null,
        };
        form.Residual(terms, spaces.Slice(state, terms.Part), inputs, spaces.Slice(residual, terms.Part), cells);
        if (heats)
            thermal.SubtractInflow(spaces.Heat(state), equations.Block, equations.Time, spaces.Heat(residual));
    }
}
