namespace Plume.Solvers;

/// <summary>A numbered set of work vectors, each taken from the arena when it is first used.</summary>
internal sealed class BlockStore(Arena arena, int count, int maxRows, int maxWidth)
{
    private readonly Block[] storage = new Block[count];
    private readonly Block[] shaped = new Block[count];

    /// <summary>The leading vectors, as <see cref="Shape"/> last returned them.</summary>
    public ReadOnlySpan<Block> First(int number) => shaped.AsSpan(0, number);

    public Block Shape(int index, Block like)
    {
        if (storage[index].IsEmpty)
            storage[index] = arena.Block(maxRows, maxWidth);
        return shaped[index] = storage[index].Reshape(like.Rows, like.Width);
    }
}
