namespace Plume.Fem;

/// <summary>Interpolates the states on one mesh at the nodes of another, which covers nearly the same domain.</summary>
internal sealed class Transfer
{
    /// <summary>A limit on a walk that goes round in circles. It starts a few cells from its goal.</summary>
    private const int LongestWalk = 50;

    private readonly Discretization from, to;
    private readonly Team team;
    private readonly SparseMatrix[] matrices;
    private SparseMatrix[]? transposes;

    /// <param name="nearVertices">For each vertex of the target's mesh, one of the source's that is near.</param>
    public Transfer(Discretization from, Discretization to, int[] nearVertices, Team team)
    {
        this.team = team;
        this.from = from;
        this.to = to;
        matrices = ForEachSpace(field => Interpolation(from.SpaceOf(field), to.SpaceOf(field), nearVertices));
    }

    public void Interpolate(Block source, Block target)
    {
        foreach (Part part in (ReadOnlySpan<Part>)[Part.Velocity, Part.Pressure, Part.Heat])
            matrices[to.FieldsOf(part).First].Multiply(from.Slice(source, part), to.Slice(target, part), team);
    }

    /// <summary>The transpose, which takes a residual the other way.</summary>
    public void Restrict(Block residual, Block result)
    {
        transposes ??= ForEachSpace(field => matrices[field].Transpose());
        foreach (Part part in (ReadOnlySpan<Part>)[Part.Velocity, Part.Pressure, Part.Heat])
            transposes[to.FieldsOf(part).First].Multiply(to.Slice(residual, part), from.Slice(result, part), team);
    }

    /// <summary>Steps from cell to cell towards a point, and stops at a wall if it lies beyond.</summary>
    private static int Walk(Space space, int slot, double[] point, double[] barycentric)
    {
        Domain domain = space.Domain;
        for (int steps = 0; ; steps++)
        {
            int next = -1;
            double lowest = -1e-9;
            for (int k = 0; k < barycentric.Length; k++)
            {
                double coordinate = domain.Barycentric(slot, k, point);
                if (coordinate < lowest && (uint)domain.Across(new(slot, k)) < space.Slots)
                {
                    next = domain.Across(new(slot, k));
                    lowest = coordinate;
                }
                barycentric[k] = coordinate > 1e-9 ? coordinate : 0;
            }
            if (next < 0 || steps == LongestWalk)
            {
                TensorPrimitives.Divide(barycentric, TensorPrimitives.Sum(barycentric), barycentric);
                return slot;
            }
            slot = next;
        }
    }

    /// <summary>Fields in the velocity's space share its matrix.</summary>
    private SparseMatrix[] ForEachSpace(Func<int, SparseMatrix> make)
    {
        SparseMatrix[] made = new SparseMatrix[to.Fields];
        for (int field = 0; field < made.Length; field++)
            made[field] = field > 0 && to.SpaceOf(field) == to.Velocity ? made[0] : make(field);
        return made;
    }

    private SparseMatrix Interpolation(Space source, Space target, int[] nearVertices)
    {
        int[] slotsOfVertices = new int[from.Domain.Mesh.VertexCount];
        for (int slot = source.Slots - 1; slot >= 0; slot--)
        {
            foreach (int vertex in from.Domain.Mesh.Cell(from.Domain.Cells[slot]))
                slotsOfVertices[vertex] = slot;
        }
        double[] point = new double[to.Dimension], barycentric = new double[to.Dimension + 1];
        double[] inside = new double[to.Dimension];
        return SparseMatrix.FromRows(target.Rows, source.Rows, (node, entries) =>
        {
            if (node >= target.Count)
                return;
            (int home, int local) = target.Home(node);
            for (int axis = 0; axis < point.Length; axis++)
                point[axis] = target.Position(node, axis);
            int vertex = to.Domain.Mesh.Cell(to.Domain.Cells[home])[target.Element.Supports[local][0]];
            int slot = slotsOfVertices[nearVertices[vertex]];
            if (to.Sheets.Walls.Length + to.Sheets.Insulating.Length > 0)
            {
                // A node on a sheet belongs to the side of its cell.
                TensorPrimitives.Lerp(point, to.Domain.Centres.AsSpan(home * point.Length, point.Length), 1e-3, inside);
                slot = Walk(source, slot, inside, barycentric);
            }
            slot = Walk(source, slot, point, barycentric);
            for (int k = 0; k < source.Element.Count; k++)
            {
                double weight = source.Element.Functions[k].At(barycentric);
                if (Math.Abs(weight) > 1e-12)
                    entries.Add(source.Node(slot, k), weight);
            }
        }, target.Count * source.Element.Count / 2);
    }
}
