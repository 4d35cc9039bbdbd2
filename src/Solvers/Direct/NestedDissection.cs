using CommunityToolkit.HighPerformance;

namespace Plume.Solvers;

/// <summary>
/// A set of cells in the dissection: a range of <see cref="NestedDissection.Order"/>, and its halves or −1.
/// </summary>
internal readonly record struct Subdomain(int Start, int End, int Left, int Right, int Depth)
{
    public bool IsLeaf => Left < 0;
}

/// <summary>
/// Halves a set of cells again and again, each time by the plane that cuts the fewest faces for its balance.
/// Cutting between cells gives separators one node thick, whatever the element.
/// </summary>
internal sealed class NestedDissection
{
    /// <summary>
    /// Judgements. In 2D, 8 saves a little fill but makes more fronts, and 16 adds 14%. In 3D the smallest
    /// fronts have hardly any pivots for their size.
    /// </summary>
    private const int LeafTriangles = 12, LeafTetrahedra = 16;

    /// <summary>The cost of imbalance. Half or twice either changed the fill on three examples by under 3%.</summary>
    private const double TopBalanceWeight = 24, BalanceWeight = 4;

    private readonly int[] neighbours;
    private readonly int faces;
    private readonly int[][] sorted;
    private readonly int[] marks;
    private readonly int[] scratch;
    private readonly List<Subdomain> subdomains = [];
    private int mark;

    /// <param name="centres">A row for each cell.</param>
    /// <param name="neighbours">
    /// The cells across each cell's dimension + 1 faces. Numbers outside the range of cells are ignored.
    /// </param>
    public NestedDissection(ReadOnlySpan2D<double> centres, ReadOnlySpan<int> neighbours)
    {
        int cells = centres.Height;
        faces = centres.Width + 1;
        this.neighbours = neighbours[..(cells * faces)].ToArray();
        foreach (ref int neighbour in this.neighbours.AsSpan())
            neighbour = (uint)neighbour < cells ? neighbour : cells;
        marks = new int[cells + 1];
        scratch = new int[cells];

        double[][] directions = centres.Width == 2
            ? [[1, 0], [0, 1], [1, -1], [1, 1]]
            : [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, -1, 0], [1, 0, -1], [0, 1, -1]];
        sorted = new int[directions.Length][];
        for (int d = 0; d < directions.Length; d++)
            sorted[d] = SortAlong(centres, directions[d]);
        Split(0, cells, 0);
    }

    public int[] Order => sorted[0];

    /// <summary>Each subdomain follows its halves, so the last is the whole.</summary>
    public IReadOnlyList<Subdomain> Subdomains => subdomains;

    private static int[] SortAlong(ReadOnlySpan2D<double> centres, double[] direction)
    {
        double[] heights = new double[centres.Height];
        for (int cell = 0; cell < heights.Length; cell++)
        {
            for (int axis = 0; axis < direction.Length; axis++)
                heights[cell] += direction[axis] * centres[cell, axis];
        }
        int[] order = [.. Enumerable.Range(0, heights.Length)];
        Array.Sort(heights, order);
        return order;
    }

    private int Split(int start, int end, int depth)
    {
        int left = -1, right = -1;
        if (end - start > (faces == 3 ? LeafTriangles : LeafTetrahedra))
        {
            (double Cost, int Count, int[] Order) best = (double.PositiveInfinity, 0, Order);
            foreach (int[] order in sorted)
            {
                (double cost, int count) = BestCut(order.AsSpan(start..end), depth);
                best = cost < best.Cost ? (cost, count, order) : best;
            }
            ReadOnlySpan<int> cells = best.Order.AsSpan(start..end);
            int near = Mark(cells[..best.Count]), far = Mark(cells[best.Count..]);
            int middle = start + best.Count + RefineCut(cells, near, far, best.Count);
            foreach (int[] order in sorted)
                Partition(order.AsSpan(start..end), near);
            left = Split(start, middle, depth + 1);
            right = Split(middle, end, depth + 1);
        }
        subdomains.Add(new(start, end, left, right, depth));
        return subdomains.Count - 1;
    }

    private (double Cost, int Count) BestCut(ReadOnlySpan<int> cells, int depth)
    {
        // The first cuts share the work between threads, so their balance counts for more.
        double balanceWeight = depth < 2 ? TopBalanceWeight : BalanceWeight;

        // A judgement: each side gets at least a third, which bounds the depth of the tree.
        int ahead = Mark(cells), behind = ++mark, cut = 0, least = cells.Length / 3;
        (double Cost, int Count) best = (double.PositiveInfinity, 0);
        for (int count = 1; count <= cells.Length - least; count++)
        {
            int cell = cells[count - 1];
            cut += Gain(cell, ahead, behind);
            marks[cell] = behind;
            if (count < least)
                continue;
            double imbalance = (2.0 * count - cells.Length) / cells.Length;
            double cost = (cut + 0.5) * (1 + balanceWeight * imbalance * imbalance);
            best = cost < best.Cost ? (cost, count) : best;
        }
        return best;
    }

    /// <summary>Moves the cells that jut across the cut, and returns how many the near side has gained.</summary>
    private int RefineCut(ReadOnlySpan<int> cells, int near, int far, int nearCount)
    {
        // A judgement: only the half of the cells nearest the cut may move, and the balance by an eighth.
        int gained = 0, limit = cells.Length / 8;
        foreach (int cell in cells[(nearCount - cells.Length / 4)..(nearCount + cells.Length / 4)])
        {
            (int own, int other, int change) = marks[cell] == near ? (near, far, -1) : (far, near, 1);
            if (Gain(cell, other, own) > 0 && Math.Abs(gained + change) <= limit)
            {
                marks[cell] = other;
                gained += change;
            }
        }
        return gained;
    }

    /// <summary>Fiduccia and Mattheyses' gain: how many more neighbours bear the first mark than the second.</summary>
    private int Gain(int cell, int towards, int against)
    {
        int gain = 0;
        foreach (int neighbour in neighbours.AsSpan(cell * faces, faces))
            gain += (marks[neighbour] == towards ? 1 : 0) - (marks[neighbour] == against ? 1 : 0);
        return gain;
    }

    private int Mark(ReadOnlySpan<int> cells)
    {
        mark++;
        foreach (int cell in cells)
            marks[cell] = mark;
        return mark;
    }

    private void Partition(Span<int> cells, int near)
    {
        int kept = 0, moved = 0;
        foreach (int cell in cells)
        {
            int isNear = marks[cell] == near ? 1 : 0;
            cells[kept] = scratch[moved] = cell;
            kept += isNear;
            moved += 1 - isNear;
        }
        scratch.AsSpan(0, moved).CopyTo(cells[kept..]);
    }
}
