using System.Runtime.InteropServices;

namespace Plume.Fem;

/// <summary>
/// Changes that the equations do not feel, such as a rigid motion between free-slip walls or the sliding of a periodic
/// pattern. Solutions are kept L²-orthogonal to them, and a uniform force along each takes up whatever would drive it.
/// </summary>
internal sealed class NeutralModes(SystemMatrix matrix, Block free, Workspace workspace)
{
    private readonly List<(Block Shape, Block Dual, Block Reduced)> modes = [];
    private readonly MassOperator mass = new(matrix.Form, matrix.Part, inertia: 1);
    private readonly BlockMath math = workspace.Math;
    private readonly List<double> masses = [];
    private readonly List<int> pins = [];

    public int Count => masses.Count;

    /// <summary>A row for each mode, such that springs at these rows make the matrix regular.</summary>
    public ReadOnlySpan<int> Pins => CollectionsMarshal.AsSpan(pins);

    /// <summary>How many of the leading modes belong to the problem itself, and not to one of its states.</summary>
    public int Lasting { get; set; }

    /// <summary>Forgets the modes that are not lasting.</summary>
    public void Release()
    {
        masses.RemoveRange(Lasting, Count - Lasting);
        pins.RemoveRange(Lasting, pins.Count - Lasting);
    }

    /// <param name="state">Holds the mode, in the axes of space.</param>
    public void Add(Block state)
    {
        if (Count == modes.Count)
        {
            modes.Add(
                (workspace.Arena.Block(free.Rows), workspace.Arena.Block(free.Rows), workspace.Arena.Block(free.Rows)));
        }
        (Block shape, Block dual, Block reduced) = modes[Count];
        math.Copy(shape, matrix.Spaces.Slice(state, matrix.Part));
        matrix.Rotate(shape);
        math.ScaleRows(shape, shape, free);
        RemoveFromSolution(shape);
        pins.Add(FindPin(shape, reduced));

        matrix.Rotate(shape, back: true);
        mass.Apply(shape, dual);
        matrix.Rotate(shape);
        matrix.Rotate(dual);
        math.ScaleRows(dual, dual, free);
        masses.Add(math.Dot(shape, dual)[0]);
        math.Combine(dual, [dual], [1 / masses[^1]]);
    }

    public void RemoveFromSolution(Block x)
    {
        for (int i = 0; i < Count; i++)
            Project(x, modes[i].Dual, modes[i].Shape);
    }

    public void RemoveFromResidual(Block residual)
    {
        for (int i = 0; i < Count; i++)
            Project(residual, modes[i].Shape, modes[i].Dual);
    }

    /// <summary>The rate at which one member's residual would drive a mode, if nothing held it.</summary>
    public double Drive(Block residual, int mode) => -math.Dot(residual, modes[mode].Shape)[0] / masses[mode];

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
