using CommunityToolkit.HighPerformance;

namespace Plume.Fem;

/// <summary>The orderings of a domain's fluid, or of all its cells, which its factorisations share.</summary>
internal sealed class Dissections(Domain domain, Team team)
{
    private readonly Dictionary<int, Deferred<NestedDissection>> bySlots = [];

    public Deferred<NestedDissection> Of(int slots) => bySlots.GetValueOrDefault(slots)
        ?? (bySlots[slots] = team.Defer(
            () => new NestedDissection(domain.Centres.AsSpan().AsSpan2D(slots, domain.Dimension), domain.Neighbours)));
}
