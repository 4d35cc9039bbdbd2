using System.Runtime.InteropServices;

namespace Plume.Fem;

/// <summary>
/// Changes that the equations do not feel, such as a rigid motion between free-slip walls or the sliding of a periodic
/// pattern. Solutions are kept L²-orthogonal to them, and a uniform force along each takes up whatever would drive it.
/// </summary>
/// <param name="width">That of the blocks that the preconditioner takes.</param>
internal sealed class NeutralModes(SystemMatrix matrix, Block free, int width, Workspace workspace)
{
    private readonly List<(Block Shape, Block Dual, Block Reduced)> modes = [];
    private readonly MassOperator mass = new(matrix.Form, matrix.Part, inertia: 1);
    private readonly BlockMath math = workspace.Math;
    private readonly List<double> masses = [];
    private readonly List<int> pins = [];

    /// <summary>
    /// The net flows, which are not neutral: their weights, and the flow that those drive as a force.
    /// </summary>
    private readonly List<(Block Dual, Block Shape, Block Response)> held = [];

    private (Block Force, Block Flow) wide;

    public int Count => masses.Count;

    /// <summary>A row for each mode, such that springs at these rows make the matrix regular.</summary>
    public ReadOnlySpan<int> Pins => CollectionsMarshal.AsSpan(pins);

    /// <summary>How many of the leading modes belong to the problem itself, and not to one of its states.</summary>
    public int Lasting { get; set; }

    /// <summary>
    /// How many of the leading modes are levels of the temperature, which a state need not have at zero.
    /// </summary>
    public int Levels { get; set; }

    /// <summary>Forgets the modes that are not lasting.</summary>
    public void Release()
    {
        masses.RemoveRange(Lasting, Count - Lasting);
        pins.RemoveRange(Lasting, pins.Count - Lasting);
    }

    /// <param name="state">Holds the mode, in the axes of space.</param>
    /// <param name="weights">A state with the integrals of the basis functions along it, or empty for its mass.</param>
    public void Add(Block state, Block weights = default)
    {
        if (Count == modes.Count)
        {
            modes.Add(
                (workspace.Arena.Block(free.Rows), workspace.Arena.Block(free.Rows), workspace.Arena.Block(free.Rows)));
        }
        (Block shape, Block dual, Block reduced) = modes[Count];
        Restrict(state, shape);
        RemoveFromSolution(shape);
        pins.Add(FindPin(shape, reduced));

        matrix.Rotate(shape, back: true);
        if (weights.IsEmpty)
            mass.Apply(shape, dual);
        else
            math.Copy(dual, matrix.Spaces.Slice(weights, matrix.Part));
        matrix.Rotate(shape);
        matrix.Rotate(dual);
        math.ScaleRows(dual, dual, free);
        masses.Add(math.Dot(shape, dual)[0]);
        math.Combine(dual, [dual], [1 / masses[^1]]);
    }

    /// <summary>Holds a flow at zero that the equations do feel, unless the modes do that already.</summary>
    /// <inheritdoc cref="Add"/>
    public void Hold(Block state, Block weights)
    {
        Block shape = workspace.Arena.Block(free.Rows), dual = workspace.Arena.Block(free.Rows);
        Restrict(state, shape);
        Restrict(weights, dual);
        double whole = math.Dot(shape, dual)[0];
        RemoveFromSolution(shape);
        if (math.Dot(shape, dual)[0] <= 1e-6 * whole)
            return;
        math.Combine(dual, [dual], [1 / math.Dot(shape, dual)[0]]);
        held.Add((dual, shape, workspace.Arena.Block(free.Rows)));
        math.Copy(held[^1].Response, shape);
        if (wide.Force.IsEmpty)
            wide = (workspace.Arena.Block(free.Rows, width), workspace.Arena.Block(free.Rows, width));
    }

    /// <summary>With these responses, the projection of an exact preconditioner is exact too.</summary>
    public void FindResponses(ILinearOperator preconditioner)
    {
        for (int i = 0; i < held.Count; i++)
        {
            (Block dual, _, Block response) = held[i];
            math.Clear(wide.Force);
            math.AddShared(wide.Force, wide.Force, dual, 1);
            preconditioner.Apply(wide.Force, wide.Flow);
            for (int row = 0; row < free.Rows; row++)
                response[row, 0] = wide.Flow[row, 0];
            Remove(response, first: 0, heldCount: i);
            math.Combine(response, [response], [1 / math.Dot(response, dual)[0]]);
        }
    }

    public void RemoveFromSolution(Block x) => Remove(x, first: 0, held.Count);

    public void RemoveFromState(Block x) => Remove(x, first: Levels, held.Count);

    public void RemoveFromResidual(Block residual)
    {
        for (int i = 0; i < Count; i++)
            Project(residual, modes[i].Shape, modes[i].Dual);
        foreach ((Block dual, Block shape, _) in held)
            Project(residual, shape, dual);
    }

    /// <summary>The rate at which one member's residual would drive a mode, if nothing held it.</summary>
    public double Drive(Block residual, int mode) => -math.Dot(residual, modes[mode].Shape)[0] / masses[mode];

    private void Restrict(Block state, Block target)
    {
        math.Copy(target, matrix.Spaces.Slice(state, matrix.Part));
        matrix.Rotate(target);
        math.ScaleRows(target, target, free);
    }

    private void Remove(Block x, int first, int heldCount)
    {
        for (int i = first; i < Count; i++)
            Project(x, modes[i].Dual, modes[i].Shape);
        for (int i = 0; i < heldCount; i++)
            Project(x, held[i].Dual, held[i].Response);
    }

    private void Project(Block x, Block test, Block direction)
    {
        PerMember amount = math.Sum(x, test);
        TensorPrimitives.Negate<double>(amount, amount);
        math.AddShared(x, x, direction, amount);
    }

    /// <summary>The largest entry of the combination of modes that vanishes at the earlier pins.</summary>
    private int FindPin(Block shape, Block reduced)
    {
        math.Copy(reduced, shape);
        for (int i = 0; i < Count; i++)
        {
            math.Combine(
                reduced, [reduced, modes[i].Reduced], [1, -reduced[pins[i], 0] / modes[i].Reduced[pins[i], 0]]);
        }
        return TensorPrimitives.IndexOfMaxMagnitude(reduced.Span);
    }
}
