namespace Plume.Solvers;

/// <summary>Some neighbouring rows of a child's border, which all lie in one vector of its parent.</summary>
/// <param name="From">The first of them, in the border.</param>
/// <param name="To">The parent's vector, as a row.</param>
/// <param name="Update">Where the first lies among the solve's vectors, on the way up.</param>
/// <param name="Known">The same on the way down.</param>
internal readonly record struct BorderMove(int From, int To, int Update, int Known);

/// <summary>
/// How each front's border lies in its parent. The rows keep their order, so one permutation spreads them over a vector
/// of the parent, and another takes them back.
/// </summary>
internal sealed unsafe class BorderMoves<T>
    where T : unmanaged
{
    private readonly int lanes = Simd.Bytes / sizeof(T);

    /// <param name="takesBack">Whether <see cref="Gathers"/> are needed.</param>
    public BorderMoves(EliminationTree tree, FrontLayout layout, bool takesBack, Arena arena)
    {
        Front[] fronts = tree.Fronts;
        Starts = new int[2 * fronts.Length + 1];
        List<BorderMove> moves = [];
        for (int i = 0; i < 2 * fronts.Length; Starts[++i] = moves.Count)
        {
            if (Child(fronts, i) is not (>= 0 and int child))
                continue;
            ReadOnlySpan<int> rows = tree.ParentRows.AsSpan(fronts[child].BorderStart, fronts[child].Border);
            int update = (int)layout.Places[child].Vector + fronts[child].Pivots;
            int known = update + FrontLayout.VectorHalf(fronts[child].Size);
            for (int from = 0, to = -1; from < rows.Length; from++)
            {
                if (to != (rows[from] & -lanes))
                    moves.Add(new(from, to = rows[from] & -lanes, update + from, known + from));
            }
        }

        Moves = arena.Copy<BorderMove>([.. moves]);
        Spreads = NoLanes(moves.Count, arena);
        Gathers = NoLanes(takesBack ? moves.Count : 0, arena);
        for (int i = 0; i < 2 * fronts.Length; i++)
        {
            for (int move = Starts[i]; move < Starts[i + 1]; move++)
            {
                ref Front child = ref fronts[Child(fronts, i)];
                (int from, int to, _, _) = moves[move];
                ReadOnlySpan<int> rows = tree.ParentRows.AsSpan(child.BorderStart + from, child.Border - from);
                for (int k = 0; k < rows.Length && rows[k] < to + lanes; k++)
                {
                    Choose(Spreads, move, rows[k] - to, k);
                    if (takesBack)
                        Choose(Gathers, move, k, rows[k] - to);
                }
            }
        }

        Heads = NoLanes(lanes + 1, arena);
        Tails = NoLanes(lanes + 1, arena);
        for (int count = 0; count <= lanes; count++)
        {
            for (int lane = 0; lane < lanes; lane++)
                Choose(lane < count ? Heads : Tails, count, lane, lane);
        }
    }

    /// <summary>Entry 2f is the first move of front f's left child, and the next that of its right one.</summary>
    public int[] Starts { get; }

    public Buffer<BorderMove> Moves { get; }

    /// <summary>A vector of indices for each move, from the child to the parent.</summary>
    public Buffer<T> Spreads { get; }

    /// <summary>The same from the parent to the child.</summary>
    public Buffer<T> Gathers { get; }

    /// <summary>Vector n keeps the first n lanes.</summary>
    public Buffer<T> Heads { get; }

    /// <summary>Vector n keeps all others.</summary>
    public Buffer<T> Tails { get; }

    private static int Child(Front[] fronts, int side) =>
        side % 2 == 0 ? fronts[side / 2].Subdomain.Left : fronts[side / 2].Subdomain.Right;

    private Buffer<T> NoLanes(int vectors, Arena arena)
    {
        Buffer<T> indices = arena.Allocate<T>((long)vectors * lanes);
        new Span<int>(indices.Pointer, vectors * Simd.Floats).Fill(-1);
        return indices;
    }

    private void Choose(Buffer<T> indices, long vector, int lane, int source)
    {
        if (sizeof(T) == sizeof(int))
            ((int*)indices.Pointer)[vector * lanes + lane] = source;
        else
            ((long*)indices.Pointer)[vector * lanes + lane] = source;
    }
}
