using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Expressions;

namespace Plume.Simulation.Setup;

/// <summary>The velocity and temperature that a problem states for its start. Null leaves a field to the solver.</summary>
internal sealed class InitialValues
{
    private readonly Model model;

    public InitialValues(Model model)
    {
        this.model = model;
        (Expression? temperature, Expression[]? velocity) = model.Problem.Initial;
        if (velocity is not null && model.Inertia == 0)
            model.Log.Unused("initial.velocity", "at infinite Prandtl number the velocity follows from the temperature");
        Temperature = temperature ?? model.Problem.Exact?.Temperature;
        Velocity = model.Inertia == 0 ? null : velocity ?? model.Problem.Exact?.Velocity;
        TemperatureKey = temperature is null ? "exact.temperature" : "initial.temperature";
        VelocityKey = velocity is null ? "exact.velocity" : "initial.velocity";
    }

    public Expression? Temperature { get; }

    public Expression[]? Velocity { get; }

    public string TemperatureKey { get; }

    public string VelocityKey { get; }

    /// <summary>Interpolates the stated fields at the nodes of each block's state.</summary>
    public void Interpolate(ReadOnlySpan<Block> states, int firstBlock = 0)
    {
        if (Velocity is not null)
            Interpolate(model.Compile(VelocityKey, Velocity), 0, states, firstBlock);
        if (Temperature is not null)
            Interpolate(model.Compile(TemperatureKey, Temperature), model.Spaces.TemperatureField, states, firstBlock);
    }

    private void Interpolate(Formula formula, int firstField, ReadOnlySpan<Block> states, int firstBlock)
    {
        Space space = model.Spaces.SpaceOf(firstField);
        double[] positions = space.Positions([.. Enumerable.Range(0, space.Count)]), values = new double[formula.Outputs * space.Count];
        for (int i = 0; i < states.Length * model.Members.Width; i++)
        {
            (int block, int lane) = Math.DivRem(i, model.Members.Width);
            if (i == 0 || formula.DependsOnMember)
                formula.Evaluate(positions, model.Members.Member(firstBlock + block, lane), 0, values);
            for (int output = 0; output < formula.Outputs; output++)
            {
                Span<double> field = model.Spaces.Field(states[block], firstField + output).Span;
                for (int node = 0; node < space.Count; node++)
                    field[node * model.Members.Width + lane] = values[output * space.Count + node];
            }
        }
    }
}
