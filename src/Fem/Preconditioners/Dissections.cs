using CommunityToolkit.HighPerformance;

namespace Plume.Fem;

/// <summary>The orderings of a domain's fluid, or of all its cells, which its factorisations share.</summary>
internal sealed class Dissections(Domain domain)
{
    private readonly Dictionary<int, NestedDissection> bySlots = [];

    public NestedDissection Of(int slots) => bySlots.GetValueOrDefault(slots)
        ?? (bySlots[slots] = new(domain.Centres.AsSpan().AsSpan2D(slots, domain.Dimension), domain.Neighbours));
}
