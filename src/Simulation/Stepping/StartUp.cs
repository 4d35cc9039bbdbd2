using Plume.Assembly.Operators;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Diagnostics;
using Plume.Simulation.Expressions;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;

namespace Plume.Simulation.Stepping;

/// <summary>Makes the initial solution of a transient run.</summary>
internal sealed class StartUp(Model model, LinearSystems systems, HeatMeter meter, Stepper stepper)
{
    private readonly InitialValues initial = new(model);

    private Solution Start => stepper.History[0];

    /// <summary>No step has used the next solution yet.</summary>
    private Block Residual => stepper.History.Next.Blocks[0];

    /// <summary>Sets the stated values; by default, conduction in a fluid at rest.</summary>
    /// <param name="project">Whether stated values are projected, in place of interpolated.</param>
    public void Fill(bool project)
    {
        initial.Interpolate(Start.Blocks);
        for (int block = 0; block < Start.Blocks.Length; block++)
        {
            if (initial.Temperature is null)
                Conduct(block);
            else if (project)
                ProjectTemperature(initial.Temperature);
        }

        // A midpoint scheme keeps whatever divergence it starts with, even that of walls that start to move.
        if (project && model.Inertia != 0 && (initial.Velocity is not null || model.Flow.MovingFaces.Any()))
            ProjectVelocity(initial.Velocity ?? [.. Enumerable.Repeat(Expression.Constant(0), model.Dimension)]);
    }

    /// <summary>Derives what follows from the initial values: the Stokes flow at infinite Prandtl number, the mean and the heat flows.</summary>
    public void Complete()
    {
        for (int block = 0; block < Start.Blocks.Length && model.Inertia == 0; block++)
        {
            Block x = Start.Blocks[block];
            model.Flow.Impose(x, block, 0);
            model.UpdateViscosity(x, block, 0);
            Terms terms = model.Equations(Part.Flow, block) with { ConvectsHeat = false };
            Require(stepper.Solve(systems.Flow, terms, x, new() { Buoyant = x, ForceFactor = 1 }, block, 0, ScalesOfMean()), "Stokes flow");
        }
        Start.Average();
        model.Form.Linearize(Start.Mean);
        HeatBalance balance = Start.Balance;
        balance.Clear();
        for (int block = 0; block < Start.Blocks.Length; block++)
        {
            ResidualInputs inputs = new() { Explicit = model.Members.Count > 1 ? Start.Blocks[block] : default };
            meter.Measure(model.Equations(Part.Heat, block), Start.Blocks[block], inputs, block, 0, Residual, balance);
        }

        // There is no rate of change yet: whatever comes in is being stored.
        balance.Stored = balance.TotalFlow + balance.Carried + balance.Released;
    }

    private static void Require(bool solved, string what)
    {
        if (!solved)
            throw new SolveException($"The initial {what} could not be solved. Look for extreme coefficients or very thin cells.");
    }

    /// <summary>Where no wall sets the level of the temperature there is no conduction solution, and the start is at 0.</summary>
    private void Conduct(int block)
    {
        Block x = Start.Blocks[block];
        model.Thermal.Fixed.Impose(model.Temperature(x), block, 0);
        if (model.Thermal.FloatingNode is null)
            Require(stepper.Solve(systems.Heat, new() { Conduction = 1 }, x, default, block, 0, ScalesOfMean()), "conduction");
        else if (model.Thermal.Fixed.Nodes.Length > 0)
            throw new InputException("initial", "part of the mesh has no wall that sets its temperature", "Give initial.temperature.");
    }

    /// <summary>Ritz's projection: the same gradient, as far as the space can tell.</summary>
    private void ProjectTemperature(Expression temperature)
    {
        Expression conductivity = Materials.Choose([.. model.Domain.Materials.Select(material => Expression.Constant(material.Conductivity))]);
        CellData flux = Gradients(initial.TemperatureKey, [temperature], conductivity, fluidOnly: false);
        model.Thermal.Fixed.Impose(model.Temperature(Start.Mean), 0, 0);
        Project(systems.Heat, new() { Conduction = 1, Capacity = model.Thermal.FloatingNode is null ? 0 : 1 }, new() { Heating = flux });
    }

    /// <summary>The Stokes projection: the nearest gradient among the discretely divergence-free velocities.</summary>
    private void ProjectVelocity(Expression[] velocity)
    {
        CellData flux = Gradients(initial.VelocityKey, velocity, Expression.Constant(1), fluidOnly: true);
        model.Flow.Impose(Start.Mean, 0, 0);
        Project(systems.Flow, new() { Viscosity = 1, Inertia = model.Flow.Fixed.Nodes.Length > 0 ? 0 : 1 }, new() { Force = flux, ForceFactor = 1 });
        model.Spaces.Slice(Start.Mean, Part.Pressure).Span.Clear();
    }

    /// <summary>Where the gradient leaves a constant or a rigid motion open, a little mass in the matrix keeps the interpolated one.</summary>
    private void Project(LinearSystem system, Terms terms, ResidualInputs inputs)
    {
        system.Terms = terms with { Sigma = 0.1 / (model.Length * model.Length) };
        model.Form.Residual(system.Terms, model.Spaces.Slice(Start.Mean, system.Part), inputs, model.Spaces.Slice(Residual, system.Part));
        Require(stepper.Correct(system, Start.Mean, Residual, 0, ScalesOfMean()), "projection");
        system.Invalidate();
    }

    private CellData Gradients(string key, Expression[] fields, Expression factor, bool fluidOnly)
    {
        Expression[] outputs = [.. fields.SelectMany(field =>
            Manufactured.Gradient(field, model.Dimension).Select(slope => factor * slope).Prepend(Expression.Constant(0)))];
        return new Coefficient(model, model.Compile(key, outputs), fluidOnly, model.Dimension + 1).At(0, 0);
    }

    private FieldScales ScalesOfMean()
    {
        Start.Average();
        return FieldScales.Of(model, Start.Mean, model.Rayleigh[0]);
    }
}
