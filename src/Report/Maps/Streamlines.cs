using System.Numerics;

namespace Plume.Report;

/// <summary>Follows a flow that has no stream function, such as that within a slice. The lines keep apart.</summary>
internal sealed class Streamlines
{
    /// <summary>In pixels: a line ends when it enters a tile that another has crossed.</summary>
    private const float Tile = 11, Stride = 1.5f, Shortest = 45;

    private readonly Raster right, up;
    private readonly float slowest;
    private readonly int columns, rows;
    private readonly bool[] taken;

    private Streamlines(Raster right, Raster up, float slowest)
    {
        this.right = right;
        this.up = up;
        this.slowest = slowest;
        columns = (int)(right.Columns * right.Pitch.X / Tile) + 1;
        rows = (int)(right.Rows * right.Pitch.Y / Tile) + 1;
        taken = new bool[columns * rows];
    }

    /// <summary>Lines in the figure's pixels, in the direction of the flow.</summary>
    /// <param name="slowest">Below this speed the direction counts as unknown.</param>
    public static List<Vector2[]> Trace(Raster right, Raster up, float slowest)
    {
        Streamlines flow = new(right, up, slowest);
        List<Vector2[]> lines = [];
        // The fastest currents go first, so that they come out unbroken.
        foreach (int tile in Enumerable.Range(0, flow.taken.Length)
            .OrderByDescending(tile => flow.Velocity(flow.Middle(tile)).Length()))
        {
            if (flow.IsClear(tile) && flow.Through(tile) is { } line)
                lines.Add(line);
        }
        return lines;
    }

    private bool IsClear(int tile) =>
        !new[] { tile, tile - 1, tile + 1, tile - columns, tile + columns }
            .Any(near => near >= 0 && near < taken.Length && taken[near]);

    private Vector2[]? Through(int tile)
    {
        List<int> crossed = [tile];
        taken[tile] = true;
        List<Vector2> ahead = Follow(tile, Stride, crossed), behind = Follow(tile, -Stride, crossed);
        if ((ahead.Count + behind.Count) * Stride < Shortest)
        {
            crossed.ForEach(own => taken[own] = false);
            return null;
        }
        behind.Reverse();
        return [.. behind, Middle(tile), .. ahead];
    }

    /// <summary>By the midpoint rule.</summary>
    private List<Vector2> Follow(int tile, float stride, List<int> crossed)
    {
        List<Vector2> line = [];
        Vector2 place = Middle(tile);
        // A line that lingers in one tile has met a sink or circles a centre.
        for (int lingered = 0; lingered < 3 * Tile / Stride; lingered++)
        {
            Vector2 heading = Heading(place), midway = Heading(place + stride / 2 * heading);
            place += stride * midway;
            if (!(Vector2.Dot(heading, midway) > 0.8f) || float.IsNaN(right.At(place)))
                break;
            int next = (int)(place.Y / Tile) * columns + (int)(place.X / Tile);
            if (next != tile)
            {
                if (taken[next])
                    break;
                tile = next;
                taken[next] = true;
                lingered = 0;
                crossed.Add(tile);
            }
            line.Add(place);
        }
        return line;
    }

    private Vector2 Heading(Vector2 place)
    {
        Vector2 velocity = Velocity(place);
        return velocity.Length() > slowest ? Vector2.Normalize(velocity) : new(float.NaN);
    }

    private Vector2 Velocity(Vector2 place) => new(right.At(place), -up.At(place));

    private Vector2 Middle(int tile) => Tile * new Vector2(tile % columns + 0.5f, tile / columns + 0.5f);
}
