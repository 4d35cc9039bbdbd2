using Plume.Assembly.Operators;
using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;
using Plume.Solvers;

namespace Plume.Simulation.Preconditioners;

/// <summary>The flow's saddle point in blocks, with multigrid for the velocity.</summary>
internal sealed class FlowBlocks : ISaddlePoint
{
    private const int MostInnerIterations = 30;

    private readonly Model model;
    private readonly RowWeights weights;
    private readonly SchurInverse schur;
    private readonly SystemMatrix coupling;
    private readonly Gmres inner;

    /// <param name="weights">Those of a system that starts with the flow.</param>
    public FlowBlocks(Model model, RowWeights weights)
    {
        this.model = model;
        this.weights = weights;
        Velocity = new(model, Part.Velocity, weights.Free.Slice(0, VelocityRows));
        schur = new(model);
        coupling = new(model, Part.Flow) { Terms = default };
        inner = new(model.Math, model.Arena, VelocityRows, model.Members.Width, MostInnerIterations);
    }

    public FieldMultigrid Velocity { get; }

    public int VelocityRows => model.Spaces.RowsOf(Part.Velocity);

    public bool IsSymmetric => !schur.Terms.ConvectsMomentum;

    public ILinearOperator SchurInverse => schur;

    public Block PressureWeights => weights.Residual.Slice(VelocityRows, model.Spaces.Pressure.Rows);

    /// <summary>Takes the momentum equation's terms, without Newton's.</summary>
    public void Follow(in Terms terms) => schur.Terms = Velocity.Matrix.Terms = terms with { Newton = false, Buoyancy = null, ConvectsHeat = false };

    public void Refresh(bool floats)
    {
        Velocity.Refresh(floats);
        schur.Refresh(Velocity.LinearCells);
    }

    public void SolveVelocity(Block f, Block u, double reduction) => inner.Solve(Velocity.Matrix, Velocity, f, u, new()
    {
        Reduction = reduction,
        MaxIterations = MostInnerIterations,
        ResidualWeights = weights.Residual.Slice(0, VelocityRows),
    });

    public void Couple(Block x, Block y) => coupling.Apply(x, y);
}
