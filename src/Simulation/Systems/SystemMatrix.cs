using Plume.Assembly.Operators;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;
using Plume.Simulation.Speed;
using Plume.Solvers;

namespace Plume.Simulation.Systems;

/// <summary>The matrix of one part with its walls: the form, the convective walls, and the frames of the free-slip walls.</summary>
internal sealed class SystemMatrix(Model model, Part part) : ILinearOperator
{
    public Part Part { get; } = part;

    public Terms Terms { get; set => field = value with { Part = Part }; }

    private bool HasVelocity => (Part & Part.Velocity) != 0;

    private bool HasTransfer => (Part & Part.Heat) != 0 && Terms.Conduction != 0;

    public void Apply(Block x, Block y)
    {
        using PhaseClock.Scope timed = model.Log.Clock.In(RunPhase.Operator);
        Turn(x, back: true);
        model.Form.Apply(Terms, x, y);
        Turn(x);
        Turn(y);
        if (HasTransfer)
            model.Thermal.AddTransfer(Temperature(x), Temperature(y));
    }

    public void Assemble(CellMatrices matrices)
    {
        using PhaseClock.Scope timed = model.Log.Clock.In(RunPhase.Assembly);
        model.Form.Assemble(Terms, matrices);
        if (HasVelocity)
            model.Flow.Slip.Turn(matrices);
        if (HasTransfer)
            model.Thermal.AddTransfer(matrices);
    }

    /// <summary>Into the frames of the free-slip walls, or back.</summary>
    public void Turn(Block x, bool back = false)
    {
        if (HasVelocity)
            model.Flow.Slip.Turn(x, back);
    }

    private Block Temperature(Block x) => x.Slice(x.Rows - model.Spaces.Temperature.Rows, model.Spaces.Temperature.Rows);
}
