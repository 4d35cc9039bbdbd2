namespace Plume.Fem;

/// <summary>
/// Archives members' states in an order that no machine or solver changes: field after field, with the nodes as the
/// mesh's cells first meet them.
/// </summary>
internal sealed class FieldOrder
{
    private readonly Discretization spaces;
    private readonly MemberSet members;
    private readonly Buffer<int> order;
    private readonly Buffer<double> gathered;

    public FieldOrder(Discretization spaces, MemberSet members, Arena arena)
    {
        this.spaces = spaces;
        this.members = members;
        order = arena.Allocate<int>(spaces.Unknowns);
        gathered = arena.Allocate<double>(spaces.Unknowns);
        int[] slots = spaces.Domain.SlotsOfCells();
        Span<int> rest = order.Span;
        for (int field = 0; field < spaces.Fields; rest = rest[spaces.SpaceOf(field++).Count..])
        {
            Space space = spaces.SpaceOf(field);
            Span<int> rows = rest[..space.Count];
            if (field > 0 && space == spaces.Velocity)
                order.Span[..space.Count].CopyTo(rows);
            else
                ListNodes(space, slots, rows);
            TensorPrimitives.Add(rows, spaces.Start(field), rows);
        }
    }

    /// <summary>Every rank calls this for every member.</summary>
    public void Serialize(StateArchive archive, string name, Block[] blocks, int member)
    {
        Span<int> rows = order.Span;
        Span<double> values = gathered.Span;
        (int block, int lane) = Math.DivRem(member - members.First, members.Width);
        Span<double> state = members.Owns(member) ? blocks[block].Span : [];
        if (!archive.IsLoading)
        {
            for (int i = 0; i < rows.Length && !state.IsEmpty; i++)
                values[i] = state[rows[i] * members.Width + lane];
            members.Ranks.Broadcast(values, members.RankOf(member));
            archive.Serialize($"{name}.{member + 1}", values);
        }
        else if (!state.IsEmpty)
        {
            Load(archive, $"{name}.{member + 1}", values);
            for (; lane < members.Width && members.Member(block, lane) == member; lane++)
            {
                for (int i = 0; i < rows.Length; i++)
                    state[rows[i] * members.Width + lane] = values[i];
            }
        }
    }

    /// <summary>
    /// A state of format 1 may have no jump across thin walls, and separate nodes on a Gmsh mesh's periodic sides.
    /// </summary>
    private void Load(StateArchive archive, string name, Span<double> values)
    {
        if (archive.Length(name) is not int length || length == values.Length)
        {
            archive.Serialize(name, values);
            return;
        }
        using Arena arena = new();
        Domain domain = spaces.Domain;
        Space[] earlier = [.. Enumerable.Range(0, spaces.Fields).Select(spaces.SpaceOf)
            .Select(space => new Space(domain, space.Element, space.Slots, arena, wrap: domain.Mesh.IsBox))];
        double[] saved = new double[earlier.Sum(space => space.Count)], state = new double[spaces.Rows];
        archive.Serialize(name, saved);
        for (int field = 0, start = 0; field < spaces.Fields; start += earlier[field++].Count)
        {
            int[] nodes = new int[earlier[field].Count], places = new int[nodes.Length];
            ListNodes(earlier[field], domain.SlotsOfCells(), nodes);
            for (int i = 0; i < nodes.Length; i++)
                places[nodes[i]] = start + i;
            for (int node = 0; node < spaces.SpaceOf(field).Count; node++)
            {
                (int slot, int local) = spaces.SpaceOf(field).Home(node);
                state[spaces.Start(field) + node] = saved[places[earlier[field].Node(slot, local)]];
            }
        }
        for (int i = 0; i < values.Length; i++)
            values[i] = state[order.Span[i]];
    }

    private static void ListNodes(Space space, int[] slots, Span<int> nodes)
    {
        bool[] met = new bool[space.Count];
        int count = 0;
        foreach (int slot in slots)
        {
            for (int k = 0; k < space.Element.Count && slot < space.Slots; k++)
            {
                int node = space.Node(slot, k);
                if (!met[node])
                {
                    met[node] = true;
                    nodes[count++] = node;
                }
            }
        }
    }
}
