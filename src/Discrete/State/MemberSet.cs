namespace Plume.Discrete;

/// <summary>
/// The arrangement of an ensemble's members in blocks. Members are numbered over all ranks, and blocks hold this rank's
/// own. Padding lanes repeat its last member, and count for nothing. Members that share no matrices each have a block.
/// </summary>
internal sealed class MemberSet : MemberParameters
{
    public MemberSet(Problem problem, Ranks ranks) : base(problem)
    {
        if (Count < ranks.Count)
        {
            throw problem.Ensemble is null
                ? new(
                    "ensemble", $"is missing, and a single case cannot be spread over {ranks.Count} ranks",
                    "Run it without mpirun or srun, and use --threads.")
                : new InputException(
                    "ensemble", $"has {Count} members, too few for {ranks.Count} ranks",
                    $"Start at most {Count} ranks.");
        }
        Ranks = ranks;
        First = FirstOf(ranks.Rank);
        Own = FirstOf(ranks.Rank + 1) - First;
        // An estimate of a block's cost in single runs; docs/performance.md has timings.
        int Blocks(int width) => (Own + width - 1) / width;
        int[] widths = ShareMatrices ? [1, Block.NarrowWidth, 2 * Simd.Doubles] : [1];
        Width = widths.MinBy(width => Blocks(width) * (width == 1 ? 1 : 0.7 + 0.4 * width));
        BlockCount = Blocks(Width);
    }

    public Ranks Ranks { get; }

    /// <summary>This rank's first member.</summary>
    public int First { get; }

    /// <summary>How many members this rank has.</summary>
    public int Own { get; }

    public int Width { get; }

    public int BlockCount { get; }

    /// <summary>How many blocks are solved with each matrix.</summary>
    public int BlocksPerMatrix => ShareMatrices ? BlockCount : 1;

    public int Member(int block, int lane) => First + Math.Min(block * Width + lane, Own - 1);

    public bool Owns(int member) => (uint)(member - First) < Own;

    public int RankOf(int member) => (int)(((member + 1L) * Ranks.Count - 1) / Count);

    /// <summary>Fills in the other ranks' parts of an array that has a run of numbers for each member.</summary>
    public void AllGather(Span<double> byMember)
    {
        int each = byMember.Length / Count;
        byMember[..(First * each)].Clear();
        byMember[((First + Own) * each)..].Clear();
        Ranks.Sum(byMember);
    }

    /// <summary>The lanes of a block that are not padding.</summary>
    public int Lanes(int block) => Math.Min(Width, Own - block * Width);

    /// <summary>Each lane's weight in the mean.</summary>
    public PerMember Weights(int block)
    {
        PerMember weights = default;
        for (int lane = 0; lane < Lanes(block); lane++)
            weights.Set(lane, Width, 1.0 / Count);
        return weights;
    }

    /// <summary>
    /// Adds factor × a single state to one member, if it is this rank's, and to the padding lanes that repeat it.
    /// </summary>
    public void Add(Block[] blocks, int member, Block state, double factor)
    {
        (int block, int lane) = Math.DivRem(member - First, Width);
        for (; Owns(member) && lane < Width && Member(block, lane) == member; lane++)
        {
            Span<double> source = state.Span, target = blocks[block].Span;
            for (int row = 0; row < source.Length; row++)
                target[row * Width + lane] += factor * source[row];
        }
    }

    /// <summary>Copies one member into a single state, on every rank.</summary>
    public void Take(Block[] blocks, int member, Block state)
    {
        if (Owns(member))
            TakeOwn(blocks, member - First, state);
        Ranks.Broadcast(state.Span, RankOf(member));
    }

    /// <summary>The same on this rank alone, by the member's place among its own.</summary>
    public void TakeOwn(Block[] blocks, int own, Block state)
    {
        Span<double> source = blocks[own / Width].Span[(own % Width)..], target = state.Span;
        for (int row = 0; row < target.Length; row++)
            target[row] = source[row * Width];
    }

    private int FirstOf(int rank) => (int)((long)Count * rank / Ranks.Count);
}
