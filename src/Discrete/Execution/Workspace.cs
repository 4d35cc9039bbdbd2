namespace Plume.Discrete;

/// <summary>What a computation runs on.</summary>
internal sealed class Workspace(Team team, Arena arena, Profile profile)
{
    public Team Team => team;

    public Arena Arena => arena;

    public Profile Profile => profile;

    public BlockMath Math { get; } = new(team, arena);

    public CancellationToken Cancellation { get; set; }

    /// <summary>The same with other memory, for work that gives its own back.</summary>
    public Workspace With(Arena other) => new(team, other, profile) { Cancellation = Cancellation };
}
