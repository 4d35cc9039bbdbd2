namespace Plume.Discrete;

/// <summary>Every member's state at one time, with its heat balance.</summary>
internal sealed class Solution
{
    private readonly MemberSet members;
    private readonly BlockMath math;

    public Solution(int rows, MemberSet members, HeatBalance balance, Workspace workspace)
    {
        this.members = members;
        math = workspace.Math;
        Balance = balance;
        Blocks = [.. Enumerable.Range(0, members.BlockCount).Select(_ => workspace.Arena.Block(rows, members.Width))];
        Mean = members.Count == 1 ? Blocks[0] : workspace.Arena.Block(rows);
    }

    public Block[] Blocks { get; }

    /// <summary>As of the last <see cref="Average"/>.</summary>
    public Block Mean { get; }

    public double Time { get; set; }

    /// <summary>
    /// The time that the pressure and the heat flows belong to: half a step back in a midpoint scheme.
    /// </summary>
    public double BalanceTime { get; set; }

    public HeatBalance Balance { get; }

    public void Average()
    {
        if (members.Count == 1)
            return;
        math.Clear(Mean);
        for (int block = 0; block < Blocks.Length; block++)
            math.AddMembers(Mean, Blocks[block], members.Weights(block));
        members.Ranks.Sum(Mean.Span);
    }
}
