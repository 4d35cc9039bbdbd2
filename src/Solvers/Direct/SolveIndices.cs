namespace Plume.Solvers;

/// <summary>What a pass must know of one front. Its row numbers follow it in the stream.</summary>
/// <param name="Vector">Its right-hand side in the work space, in rows.</param>
/// <param name="Left">Where its left child's border lies there.</param>
internal readonly record struct FrontHeader(
    int First, int Pivots, int Border, int Vector, int Left, int LeftCount, int Right, int RightCount);

/// <summary>
/// All the indices of the members' two passes, each in the order in which it reads them. The factors sweep everything
/// else out of the cache, so whatever is not one forward stream costs a trip to memory for each front.
/// </summary>
internal sealed unsafe class SolveIndices
{
    /// <summary>The integers of a <see cref="FrontHeader"/>.</summary>
    public const int HeaderLength = 8;

    private readonly Buffer<int> indices;
    private readonly long[] forwardStarts, backwardStarts;

    public SolveIndices(EliminationTree tree, FrontLayout layout, Arena arena)
    {
        Front[] fronts = tree.Fronts;
        indices =
            arena.Allocate<int>(2 * ((long)HeaderLength * fronts.Length + tree.Order.Length + tree.Borders.Length));
        forwardStarts = new long[fronts.Length];
        backwardStarts = new long[fronts.Length];
        long length = 0;
        void Append(ReadOnlySpan<int> values) =>
            values.CopyTo(indices.Slice((length += values.Length) - values.Length, values.Length));
        (int Start, int Count) Update(int f) =>
            f < 0 ? (0, 0) : ((int)layout.Places[f].Vector + fronts[f].Pivots, fronts[f].Border);
        void Begin(int f)
        {
            Front front = fronts[f];
            (int left, int leftCount) = Update(front.Subdomain.Left);
            (int right, int rightCount) = Update(front.Subdomain.Right);
            Append(
            [
                front.First, front.Pivots, front.Border, (int)layout.Places[f].Vector, left, leftCount, right,
                rightCount,
            ]);
            Append(tree.Order.AsSpan(front.First, front.Pivots));
        }

        for (int f = 0; f < fronts.Length; f++)
        {
            forwardStarts[f] = length;
            Begin(f);
            foreach (int child in fronts[f].Subdomain.IsLeaf
                ? []
                : (ReadOnlySpan<int>)[fronts[f].Subdomain.Left, fronts[f].Subdomain.Right])
            {
                Append(tree.ParentRows.AsSpan(fronts[child].BorderStart, fronts[child].Border));
            }
        }
        for (int f = fronts.Length - 1; f >= 0; f--)
        {
            backwardStarts[f] = length;
            Begin(f);
            Append(tree.Borders.AsSpan(fronts[f].BorderStart, fronts[f].Border));
        }
    }

    /// <summary>From a front on: a header, its unknowns, and the rows that its children's borders add to.</summary>
    public int* Forward(int front) => indices.Pointer + forwardStarts[front];

    /// <summary>From a front back: a header, its unknowns, and its border.</summary>
    public int* Backward(int front) => indices.Pointer + backwardStarts[front];
}
