namespace Plume.Assembly;

/// <summary>
/// The diffusion across thin quadratic cells, which a smoother must treat apart. A cell's stiffness is a sum over its
/// edges ij of −∇λᵢ·∇λⱼ times the square of the derivative along that edge. In a thin cell one short edge outweighs the
/// others. Its term is bounded by springs between the nodes that lie side by side along it.
/// </summary>
internal sealed unsafe class ThinCells
{
    /// <summary>
    /// How far that edge outweighs all the others, which a box's cells reach at 4:1 in 3D. With 2, the graded cube
    /// takes 8% fewer iterations, and about the same time.
    /// </summary>
    private const double Dominance = 8;

    private readonly Space space;
    private readonly int[][] edges;
    private readonly int[,] middles = new int[4, 4];

    /// <summary>For each slot, the weight of each edge times the volume: zero, but for the short one.</summary>
    private readonly CellData? weights;

    private readonly bool[] thinBatches;

    /// <summary>For each edge, the cell matrix of the squared derivative along it.</summary>
    private readonly Buffer<double> matrices;

    public ThinCells(Space space, Arena arena)
    {
        this.space = space;
        Domain domain = space.Domain;
        edges = Simplex.Edges(domain.Dimension);
        foreach ((int edge, int[] ends) in edges.Index())
            middles[ends[0], ends[1]] = middles[ends[1], ends[0]] = domain.Corners + edge;
        thinBatches = new bool[domain.Batches];
        for (int slot = 0; slot < space.Slots && space.Element.Degree == 2; slot++)
        {
            if (ShortEdge(slot) is not (int edge, double weight))
                continue;
            weights ??= new(arena, domain.Batches, edges.Length);
            weights[slot, edge] = weight;
            thinBatches[slot / Simd.Doubles] = true;
            AddSprings(slot, edge, weight);
        }

        matrices = arena.Copy<double>([.. edges.Take(weights is null ? 0 : edges.Length).SelectMany(Along)]);
    }

    /// <summary>Each with its stiffness for a diffusivity of 1.</summary>
    public List<(int Slot, int From, int To, double Stiffness)> Springs { get; } = [];

    /// <summary>Takes the short edges' terms out of each component's block of a batch's cell matrices.</summary>
    public void Subtract<V>(int batch, V diffusivity, V* matrix, int size)
        where V : unmanaged, ILanes<V>
    {
        int nodes = space.Element.Count;
        for (int edge = 0; edge < edges.Length && thinBatches[batch]; edge++)
        {
            V factor = diffusivity * ((V*)weights!.Pointer(batch))[edge];
            for (int column = 0; column < size; column++)
            {
                V* entries = matrix + column * size + column / nodes * nodes;
                double* unit = matrices.Pointer + (edge * nodes + column % nodes) * nodes;
                for (int row = 0; row < nodes; row++)
                    entries[row] -= factor * V.At(unit, row);
            }
        }
    }

    private (int Edge, double Weight)? ShortEdge(int slot)
    {
        Domain domain = space.Domain;
        int d = domain.Dimension, best = 0;
        Span<double> slopes = stackalloc double[(d + 1) * d];
        for (int i = 0; i < slopes.Length; i++)
            slopes[i] = domain.Slope(slot, i / d, i % d);
        double largest = 0, total = 0;
        for (int edge = 0; edge < edges.Length; edge++)
        {
            double weight = 0;
            for (int axis = 0; axis < d; axis++)
                weight -= slopes[edges[edge][0] * d + axis] * slopes[edges[edge][1] * d + axis];
            total += Math.Abs(weight);
            best = weight > largest ? edge : best;
            largest = Math.Max(largest, weight);
        }

        double volume = domain.Volume(slot);
        return volume > 0 && largest > Dominance * (total - largest) ? (best, volume * largest) : null;
    }

    /// <summary>
    /// The least stiffnesses that bound the term: on the two halves of the edge, and on its parallels between the
    /// midpoints of the edges to each other corner. The term is at least 0.5 of the springs in 2D, and 0.28 in 3D.
    /// </summary>
    private void AddSprings(int slot, int edge, double weight)
    {
        int corners = space.Domain.Corners, i = edges[edge][0], j = edges[edge][1];
        double unit = weight / (corners * (corners + 1));
        int Middle(int a, int b) => space.Node(slot, middles[a, b]);
        Springs.Add((slot, space.Node(slot, i), Middle(i, j), 16 * unit));
        Springs.Add((slot, space.Node(slot, j), Middle(i, j), 16 * unit));
        for (int k = 0; k < corners; k++)
        {
            if (k != i && k != j)
                Springs.Add((slot, Middle(i, k), Middle(j, k), (corners == 3 ? 32 : 56) * unit));
        }
    }

    private double[] Along(int[] edge)
    {
        Element element = space.Element;
        Quadrature rule = Quadrature.OfDegree(element.Dimension, 2);
        double Slope(int node, int corner, int point) =>
            corner == 0 ? 0 : element.Derivatives[corner - 1][node].At(rule.Points[point]);
        double[] matrix = new double[element.Count * element.Count];
        for (int point = 0; point < rule.Count; point++)
        {
            double[] along = [.. Enumerable.Range(0, element.Count)
                .Select(node => Slope(node, edge[1], point) - Slope(node, edge[0], point))];
            for (int i = 0; i < matrix.Length; i++)
                matrix[i] += rule.Weights[point] * along[i / element.Count] * along[i % element.Count];
        }

        return matrix;
    }
}
