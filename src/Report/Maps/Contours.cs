using System.Numerics;
using System.Runtime.Intrinsics;
using CommunityToolkit.HighPerformance.Buffers;

namespace Plume.Report;

/// <summary>
/// Level lines by marching squares. Each has the greater values on its left, which is how a stream function's flow
/// runs.
/// </summary>
internal readonly ref struct Contours
{
    /// <summary>A field that needs more points is too rough for its lines to be told apart.</summary>
    public const int MaxPoints = 60_000;

    private const byte Outside = byte.MaxValue;

    private readonly Raster raster;
    private readonly float first, step;

    /// <summary>How many levels each value reaches.</summary>
    private readonly Span<byte> bands;

    /// <summary>
    /// By a square's top left corner: a bit for each side through which a line of the present level has entered.
    /// </summary>
    private readonly Span<byte> entered;
    private readonly List<Vector2> line = [];

    private Contours(Raster raster, float first, float step, Span<byte> bands, Span<byte> entered)
    {
        this.raster = raster;
        this.first = first;
        this.step = step;
        this.bands = bands;
        this.entered = entered;
    }

    /// <summary>
    /// In the figure's pixels; none for a field that is too rough. A loop ends with the point at which it starts.
    /// </summary>
    /// <param name="count">The number of levels, below 255.</param>
    public static List<Vector2[]> Trace(Raster raster, float first, float step, int count)
    {
        using SpanOwner<byte> bands = SpanOwner<byte>.Allocate(raster.Values.Length);
        using SpanOwner<byte> entered = SpanOwner<byte>.Allocate(bands.Length);
        Contours contours = new(raster, first, step, bands.Span, entered.Span);
        Levels.Quantize(raster.Values, bands.Span, 1 / step, 1 - first / step, 0, count, Outside);
        List<Vector2[]> lines = [];
        foreach ((int level, List<int> squares) in (contours.CrossedSquares(count) ?? []).Index())
        {
            entered.Span.Clear();
            // Lines that have ends go first, so that none is taken up in its middle.
            contours.FollowAll(squares, level, fromEdgeOnly: true, lines);
            contours.FollowAll(squares, level, fromEdgeOnly: false, lines);
        }
        return lines;
    }

    /// <summary>By level; null if there are too many.</summary>
    private List<int>[]? CrossedSquares(int count)
    {
        List<int>[] crossed = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        ReadOnlySpan<byte> own = bands;
        for (int square = 0, total = 0, columns = raster.Columns; square < own.Length - columns - 1; square++)
        {
            // Most squares lie inside one band.
            square += EvenRun(own[square..], columns);
            if (square >= own.Length - columns - 1)
                break;
            int a = own[square], b = own[square + 1];
            int c = own[square + columns + 1];
            int d = own[square + columns];
            if (((a ^ b) | (a ^ c) | (a ^ d)) == 0 || !IsInside(square))
                continue;
            int least = Math.Min(Math.Min(a, b), Math.Min(c, d));
            int most = Math.Max(Math.Max(a, b), Math.Max(c, d));
            for (int level = least; level < most; level++)
                crossed[level].Add(square);
            if ((total += most - least) > MaxPoints)
                return null;
        }
        return crossed;
    }

    /// <summary>
    /// How many squares from the first have the same band at all their corners, or fewer near the end.
    /// </summary>
    private static int EvenRun(ReadOnlySpan<byte> bands, int columns)
    {
        int run = 0;
        for (; run + columns + Vector128<byte>.Count < bands.Length; run += Vector128<byte>.Count)
        {
            Vector128<byte> corner = Vector128.Create(bands[run..]);
            Vector128<byte> differences = (corner ^ Vector128.Create(bands[(run + 1)..]))
                | (corner ^ Vector128.Create(bands[(run + columns)..]))
                | (corner ^ Vector128.Create(bands[(run + columns + 1)..]));
            if (differences != Vector128<byte>.Zero)
            {
                return run + BitOperations.TrailingZeroCount(
                    ~Vector128.Equals(differences, Vector128<byte>.Zero).ExtractMostSignificantBits());
            }
        }
        return run;
    }

    private void FollowAll(List<int> squares, int level, bool fromEdgeOnly, List<Vector2[]> lines)
    {
        foreach (int square in squares)
        {
            for (int side = 0, rising = RisingSides(Above(square, level)) & ~entered[square]; rising != 0;
                side++, rising >>= 1)
            {
                bool unused = (rising & 1) != 0 && (entered[square] >> side & 1) == 0;
                if (unused && !(fromEdgeOnly && IsInside(Beyond(square, side))))
                    lines.Add(Follow(square, side, level));
            }
        }
    }

    /// <summary>
    /// Clockwise around a square, a line enters where the values rise through the level and leaves where they fall.
    /// </summary>
    private Vector2[] Follow(int square, int side, int level)
    {
        float height = first + level * step;
        line.Clear();
        line.Add(Crossing(square, side, height));
        while (IsInside(square) && (entered[square] >> side & 1) == 0)
        {
            entered[square] |= (byte)(1 << side);
            int falling = RisingSides(~Above(square, level) & 15);
            // At a saddle, the mean decides which corners stay joined.
            int exit = BitOperations.IsPow2(falling)
                ? BitOperations.Log2((uint)falling)
                : (side + (Mean(square) > height ? 3 : 1)) & 3;
            line.Add(Crossing(square, exit, height));
            square = Beyond(square, exit);
            side = exit ^ 2;
        }
        return [.. line];
    }

    /// <summary>Side k leads from corner k to the next.</summary>
    private static int RisingSides(int above) => ~above & (above >> 1 | above << 3) & 15;

    /// <summary>A bit for each corner, clockwise from the top left.</summary>
    private int Above(int square, int level) =>
        (bands[square] > level ? 1 : 0) | (bands[square + 1] > level ? 2 : 0)
        | (bands[square + raster.Columns + 1] > level ? 4 : 0) | (bands[square + raster.Columns] > level ? 8 : 0);

    private int Beyond(int square, int side) => square + (side % 2 == 0 ? (side - 1) * raster.Columns : 2 - side);

    private bool IsInside(int square)
    {
        int below = square + raster.Columns;
        return square >= 0 && below + 1 < bands.Length && (square + 1) % raster.Columns != 0
            && bands[square] != Outside && bands[square + 1] != Outside && bands[below] != Outside
            && bands[below + 1] != Outside;
    }

    private float Mean(int square)
    {
        float[] values = raster.Values;
        int below = square + raster.Columns;
        return (values[square] + values[square + 1] + values[below] + values[below + 1]) / 4;
    }

    private Vector2 Crossing(int square, int side, float height)
    {
        int start = square + side switch { 1 => 1, 2 => raster.Columns, _ => 0 };
        int end = start + (side % 2 == 0 ? 1 : raster.Columns);
        (int row, int column) = Math.DivRem(start, raster.Columns);
        float fraction =
            float.ClampNative((height - raster.Values[start]) / (raster.Values[end] - raster.Values[start]), 0, 1);
        return side % 2 == 0 ? raster.Pixel(column + fraction, row) : raster.Pixel(column, row + fraction);
    }
}
