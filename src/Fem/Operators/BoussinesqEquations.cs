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
            Balanced = coefficients.Form == Form.Balanced,
            Supg = supg,
            Buoyancy = buoyancy,
        };
    }

    public void UpdateProperties(Block state, int block, double time)
    {
        if (sources.Viscosity is { DependsOnTemperature: true })
            AllowTemperatures(thermal.Temperatures(members.Member(block, 0), time));
        form.Viscosity = sources.Viscosity?.At(block, time, state);
    }

    /// <summary>Widens the range in which the laws of T must hold.</summary>
    public void AllowTemperatures(Interval given) =>
        sources.Viscosity?.Loop.Temperatures = sources.Viscosity.Loop.Temperatures.Union(given);

    public void UpdateGravity(int block, double time) => form.UpField = sources.UpField?.At(block, time);

    /// <summary>Writes the rows of the terms' part, sources and boundary fluxes included.</summary>
    /// <param name="heated">False leaves out the heat sources in the cells.</param>
    public void Residual(in Terms terms, in Equations equations, Block state, Block residual, bool heated = true)
    {
        using Profile.Scope timed = profile.In(RunPhase.Residual);
        Discretization spaces = form.Spaces;
        ResidualInputs inputs = InputsOf(equations, terms.Part);
        inputs = heated ? inputs : inputs with { Heating = null };
        form.Residual(terms, spaces.Slice(state, terms.Part), inputs, spaces.Slice(residual, terms.Part));
        if ((terms.Part & Part.Heat) != 0)
            thermal.SubtractInflow(spaces.Heat(state), equations.Block, equations.Time, spaces.Heat(residual));
    }

    /// <summary>What some cells add to the heat's residual, without the boundary fluxes.</summary>
    /// <inheritdoc cref="BoussinesqOperator.HeatResidual"/>
    public void HeatResidual(in Equations equations, Block state, CellLoop cells, Space rows, Block residual)
    {
        using Profile.Scope timed = profile.In(RunPhase.Residual);
        Terms terms = TermsOf(equations with { Newton = false }, Part.Heat);
        form.HeatResidual(terms, form.Spaces.Heat(state), InputsOf(equations, Part.Heat), cells, rows, residual);
    }

    private ResidualInputs InputsOf(in Equations equations, Part part)
    {
        bool flows = (part & Part.Velocity) != 0;
        if (flows)
            UpdateGravity(equations.Block, equations.Time);
        return new()
        {
            Rate = equations.Rate,
            Buoyant = equations.Buoyant,
            Explicit = equations.Explicit,
            Force = flows ? sources.Force?.At(equations.Block, equations.Time) : null,
            ForceFactor = equations.Load,
            Heating = (part & Part.Heat) != 0 ? sources.Heating?.At(equations.Block, equations.Time) : null,
        };
    }
}
