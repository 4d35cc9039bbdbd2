using Plume.Assembly.Operators;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;
using Plume.Simulation.Speed;
using Plume.Simulation.Systems;
using Plume.Solvers;

namespace Plume.Simulation.Preconditioners;

/// <summary>
/// Solves for the fields one after another: the temperature by a multigrid cycle, and then the flow under its buoyancy, by Uzawa's
/// method or by one pass of the Schur approximation and the velocity's multigrid.
/// </summary>
internal sealed class BlockPreconditioner : IPreconditioner
{
    /// <summary>Moves the pressure's eigenvalues, which lie well below 1, among the velocity's.</summary>
    private const double SchurWeight = 2;

    private readonly Model model;
    private readonly SystemMatrix matrix, forces;
    private readonly NeutralModes modes;
    private readonly FieldMultigrid? heat;
    private readonly FlowBlocks? flow;
    private readonly Uzawa? uzawa;
    private readonly BlockStore work;

    public BlockPreconditioner(Model model, SystemMatrix matrix, RowWeights weights, NeutralModes modes, bool useUzawa)
    {
        this.model = model;
        this.matrix = matrix;
        this.modes = modes;
        heat = (matrix.Part & Part.Heat) != 0 ? new(model, Part.Heat, Temperature(weights.Free)) : null;
        flow = (matrix.Part & Part.Flow) != 0 ? new(model, weights) : null;
        if (flow is not null && useUzawa)
            uzawa = new(flow, model.Spaces.RowsOf(Part.Flow), model.Members.Width, model.Math, model.Arena);
        forces = new(model, matrix.Part);
        work = new(model.Arena, 1, weights.Free.Rows, model.Members.Width);
    }

    public double RefreshCost => (10.0 / (model.Members.Width * model.Members.BlocksPerMatrix) + 3) / Effort;

    public int Patience => 400 / Effort;

    /// <summary>Uzawa's method on the flow alone does the work of many plain iterations in each.</summary>
    private int Effort => uzawa is not null && heat is null ? 10 : 1;

    public void Refresh()
    {
        using PhaseClock.Scope timed = model.Log.Clock.In(RunPhase.Assembly);
        Follow();
        heat?.Refresh(floats: false);
        flow?.Refresh(floats: modes.Count > 0);
    }

    public bool Strengthen() => false;

    public void Apply(Block x, Block y)
    {
        using PhaseClock.Scope timed = model.Log.Clock.In(RunPhase.Multigrid);
        Follow();
        heat?.Apply(Temperature(x), Temperature(y));
        if (flow is null)
            return;
        if (flow.HasDrifted())
            flow.Refresh(floats: modes.Count > 0);
        Discretization spaces = model.Spaces;
        Block rest = work.Shape(0, x);
        model.Math.Clear(spaces.Slice(y, Part.Flow));
        if (uzawa is null)
        {
            flow.SchurInverse.Apply(spaces.Slice(x, Part.Pressure), spaces.Slice(y, Part.Pressure));
            model.Math.Combine(spaces.Slice(y, Part.Pressure), [spaces.Slice(y, Part.Pressure)], [-SchurWeight]);
        }
        forces.Apply(y, rest);
        model.Math.Combine(rest, [x, rest], [1, -1]);
        if (uzawa is null)
        {
            flow.Velocity.Apply(spaces.Slice(rest, Part.Velocity), spaces.Slice(y, Part.Velocity));
            return;
        }

        // Beside the temperature, a rough flow is enough. Otherwise two or three such solves refine each other to the tolerance.
        double reduction = heat is null ? 1e-3 : 0.03;
        model.Log.LinearIterations += uzawa.Solve(spaces.Slice(rest, Part.Flow), spaces.Slice(y, Part.Flow), reduction).Iterations;
    }

    private void Follow()
    {
        heat?.Matrix.Terms = matrix.Terms with { Newton = false, ConvectsMomentum = false };
        flow?.Follow(matrix.Terms);
        forces.Terms = new() { Buoyancy = matrix.Terms.Buoyancy };
    }

    private Block Temperature(Block x) => x.Slice(x.Rows - model.Spaces.Temperature.Rows, model.Spaces.Temperature.Rows);
}
