namespace Plume.Fem;

/// <summary>Finds the cells in which a formula is rough, and gives its <see cref="Projection"/> there.</summary>
internal sealed class RoughCells
{
    private readonly Domain domain;
    private readonly double[] corners;

    /// <summary>For each group of slots, its lowest and its highest corner.</summary>
    private readonly double[][] boxes;

    private readonly Interval[] materials;

    private RoughCells(Projection projection, Domain domain, int slots)
    {
        Projection = projection;
        this.domain = domain;
        int d = domain.Dimension;
        corners = new double[domain.Corners * d];
        boxes = new double[slots / Simd.Floats][];
        materials = new Interval[boxes.Length];
        for (int slot = 0; slot < slots; slot++)
        {
            (int group, int within) = Math.DivRem(slot, Simd.Floats);
            Locate(slot);
            double[] box = boxes[group] ??= [.. corners[..d], .. corners[..d]];
            for (int i = 0; i < corners.Length; i++)
            {
                box[i % d] = Math.Min(box[i % d], corners[i]);
                box[d + i % d] = Math.Max(box[d + i % d], corners[i]);
            }
            Interval own = new(domain.SlotMaterials[slot], domain.SlotMaterials[slot]);
            materials[group] = within == 0 ? own : materials[group].Union(own);
        }
    }

    public Projection Projection { get; }

    /// <summary>Null if the formula is smooth everywhere.</summary>
    public static RoughCells? For(Formula formula, MemberParameters members, Discretization spaces, int slots) =>
        Projection.For(formula, members, spaces.Rule) is { } projection ? new(projection, spaces.Domain, slots) : null;

    /// <summary>Projects in the first rough slot from this one on. It is −1 if there is none.</summary>
    public int Next(int slot)
    {
        for (; slot < boxes.Length * Simd.Floats; slot++)
        {
            (int group, int within) = Math.DivRem(slot, Simd.Floats);
            if (within == 0 && Projection.In(boxes[group], materials[group]) == Roughness.None)
                slot += Simd.Floats - 1;
            else if (TryProject(slot))
                return slot;
        }
        return -1;
    }

    /// <inheritdoc cref="Projection.TryProject"/>
    public bool TryProject(int slot) =>
        !domain.IsPadding(slot) && Projection.TryProject(Locate(slot), domain.SlotMaterials[slot]);

    private double[] Locate(int slot)
    {
        for (int k = 0; k < domain.Corners; k++)
            domain.Mesh.Vertex(domain.Vertices(slot, wrap: false)[k]).CopyTo(corners.AsSpan(k * domain.Dimension));
        return corners;
    }
}
