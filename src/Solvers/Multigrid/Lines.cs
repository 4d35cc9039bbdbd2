namespace Plume.Solvers;

/// <summary>
/// Chains of nodes that springs join. A spring that would branch or close a chain is left out of them, and counts twice
/// on its ends' diagonals, which bounds it.
/// </summary>
internal sealed class Lines
{
    /// <summary>For each spring, the later of its ends' places in <see cref="Nodes"/>, or −1.</summary>
    private readonly int[] places;

    private readonly (int From, int To)[] springs;

    /// <param name="springs">Several may join the same two nodes. The earlier ones have the first claim.</param>
    public Lines(int nodes, (int From, int To)[] springs)
    {
        this.springs = springs;
        int[] beside = Join(springs.Length == 0 ? 0 : nodes, springs), placeOf = new int[beside.Length / 2];
        Array.Fill(placeOf, -1);
        List<int> order = [], starts = [];
        for (int end = 0; end < placeOf.Length; end++)
        {
            if (placeOf[end] >= 0 || beside[2 * end] < 0 || beside[2 * end + 1] >= 0)
                continue;
            starts.Add(order.Count);
            for (int node = end, before = -1; node >= 0;)
            {
                placeOf[node] = order.Count;
                order.Add(node);
                int next = beside[2 * node] == before ? beside[2 * node + 1] : beside[2 * node];
                before = node;
                node = next;
            }
        }

        Nodes = [.. order];
        Starts = [.. starts, order.Count];
        Links = new double[Nodes.Length + 1];
        places = Array.ConvertAll(springs, spring => beside.AsSpan(2 * spring.From, 2).Contains(spring.To)
            ? Math.Max(placeOf[spring.From], placeOf[spring.To])
            : -1);
    }

    /// <summary>Chain after chain.</summary>
    public int[] Nodes { get; }

    /// <summary>Where each chain starts, and the last ends.</summary>
    public int[] Starts { get; }

    /// <summary>The stiffness between each node and the one before it.</summary>
    public double[] Links { get; }

    /// <summary>Adds to a spring's link, or else to the diagonals of each component.</summary>
    public void Add(int spring, double stiffness, Span<double> diagonal, int rows)
    {
        if (places[spring] >= 0)
            Links[places[spring]] += stiffness;
        for (int start = 0; start < diagonal.Length && places[spring] < 0; start += rows)
        {
            diagonal[start + springs[spring].From] += 2 * stiffness;
            diagonal[start + springs[spring].To] += 2 * stiffness;
        }
    }

    /// <summary>Each node's two neighbours, or −1. The ends of a chain know each other, which shows a ring.</summary>
    private static int[] Join(int nodes, (int From, int To)[] springs)
    {
        int[] beside = new int[2 * nodes], otherEnd = [.. Enumerable.Range(0, nodes)];
        Array.Fill(beside, -1);
        foreach ((int from, int to) in springs)
        {
            if (beside[2 * from + 1] >= 0 || beside[2 * to + 1] >= 0 || otherEnd[from] == to || from == to)
                continue;
            beside[2 * from + (beside[2 * from] < 0 ? 0 : 1)] = to;
            beside[2 * to + (beside[2 * to] < 0 ? 0 : 1)] = from;
            int first = otherEnd[from], last = otherEnd[to];
            otherEnd[first] = last;
            otherEnd[last] = first;
        }

        return beside;
    }
}
