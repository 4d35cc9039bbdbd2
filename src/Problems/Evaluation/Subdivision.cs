namespace Plume.Problems;

/// <summary>Takes the pieces of a simplex, each as the barycentric coordinates of its corners.</summary>
internal interface IPieces
{
    /// <param name="share">Its part of the simplex's measure.</param>
    void Add(ReadOnlySpan<double> corners, double share);
}

/// <summary>
/// Divides a simplex until a formula is smooth in every piece. It cuts along jumps and kinks, exactly where they are
/// flat, and bisects around peaks. Interval arithmetic finds them, however narrow. It serves one thread, and allocates
/// nothing.
/// </summary>
internal sealed class Subdivision
{
    /// <summary>Limits on the work in one simplex, which only singularities and thin curved sheets reach.</summary>
    private const int MaxPieces = 1 << 13, MaxDepth = 60;

    /// <summary>
    /// The bulge, relative to a piece, below which a jump counts as flat. A disc's area is then right to 0.1%.
    /// </summary>
    private const double Flatness = 0.025;

    /// <summary>A jump this near a simplex's rim, relative to its size, lies on the rim.</summary>
    private const double Rim = 1e-9;

    /// <summary>
    /// How far inside a piece its levels are taken, so that an earlier jump on its rim does not count.
    /// </summary>
    private const double Inset = 1e-6;

    private readonly EnclosureProgram program;
    private readonly MemberParameters members;
    private readonly int corners, dimension, varying;
    private readonly double[] positions, uniform;

    private Subdivision(EnclosureProgram program, Formula formula, MemberParameters members, int corners)
    {
        this.program = program;
        this.members = members;
        this.corners = corners;
        dimension = members.Dimension;
        varying = formula.Varying.Length;
        positions = new double[corners * dimension];
        uniform = new double[members.Names.Count];
    }

    /// <summary>Null if the formula is smooth everywhere. It may vary with the position and the material.</summary>
    public static Subdivision? For(Formula formula, MemberParameters members, int corners)
    {
        EnclosureProgram program = new(formula.Expressions, [.. formula.Varying, .. members.Names], Symbols.Axes);
        return program.CanBeRough ? new(program, formula, members, corners) : null;
    }

    public void Pose(int member, double time)
    {
        members.Values(member, time, uniform);
        for (int i = 0; i < uniform.Length; i++)
            program.Symbols[varying + i] = new(uniform[i], uniform[i]);
    }

    /// <summary>The roughness in the box around some points, whose coordinates lie side by side.</summary>
    public Roughness In(ReadOnlySpan<double> points, Interval materials)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            double low = points[axis], high = low;
            for (int i = axis; i < points.Length; i += dimension)
            {
                low = Math.Min(low, points[i]);
                high = Math.Max(high, points[i]);
            }
            program.Symbols[axis] = new(low + Rim * (high - low), high - Rim * (high - low));
        }
        program.Symbols[dimension..varying].Fill(new(materials.Low, materials.High));
        return program.Evaluate();
    }

    public void Divide(ReadOnlySpan<double> simplex, int material, IPieces pieces)
    {
        simplex.CopyTo(positions);
        In(simplex, new(material, material));
        Span<double> whole = stackalloc double[corners * corners];
        for (int k = 0; k < corners; k++)
            whole[k * corners + k] = 1;
        Divide(whole, new Work(1, 0, MaxPieces, 0), pieces);
    }

    private void Divide(ReadOnlySpan<double> piece, Work work, IPieces pieces)
    {
        Roughness roughness = RoughnessOf(piece);
        bool mayBisect = work is { Budget: > 1, Depth: < MaxDepth };
        for (int next = work.Switch; next < program.Switches && roughness != Roughness.None; next++)
        {
            if (!program.IsOpen(next))
                continue;
            Span<double> levels = stackalloc double[corners];
            if (!IsFlat(piece, next, levels) && mayBisect)
            {
                Bisect(piece, work with { Switch = next }, pieces);
                return;
            }
            bool more = program.Repeats(next) && CentreOnStep(levels) && mayBisect;
            Cut(piece, levels, work with { Switch = more ? next : next + 1, Depth = work.Depth + 1 }, pieces);
            return;
        }
        if ((roughness & Roughness.Peak) != 0 && mayBisect)
            Bisect(piece, work with { Switch = program.Switches }, pieces);
        else
            pieces.Add(piece, work.Share);
    }

    /// <summary>
    /// Moves the middle one of the whole numbers among some levels to zero, and says if there are others.
    /// </summary>
    private static bool CentreOnStep(Span<double> levels)
    {
        Interval range = Interval.Of(levels);
        TensorPrimitives.Subtract(levels, Math.Round(range.Middle), levels);
        return Math.Ceiling(range.High - Inset) - Math.Floor(range.Low + Inset) > 2;
    }

    /// <summary>Splits one edge after another at the zero of a linear function.</summary>
    private void Cut(ReadOnlySpan<double> piece, ReadOnlySpan<double> levels, Work work, IPieces pieces)
    {
        int above = TensorPrimitives.IndexOfMax(levels), below = TensorPrimitives.IndexOfMin(levels);
        double fraction = levels[above] / (levels[above] - levels[below]);
        if (!(fraction > Rim && fraction < 1 - Rim))
        {
            Divide(piece, work, pieces);
            return;
        }
        Span<double> part = stackalloc double[piece.Length], own = stackalloc double[corners];
        foreach ((int moved, int kept, double share) in
            (ReadOnlySpan<(int, int, double)>)[(below, above, fraction), (above, below, 1 - fraction)])
        {
            Shorten(piece, kept, moved, share, part);
            levels.CopyTo(own);
            own[moved] = 0;
            Cut(part, own, work with { Share = work.Share * share, Budget = work.Budget / 2 }, pieces);
        }
    }

    /// <summary>Halves the longest edge. A smooth half leaves the whole budget to the other.</summary>
    private void Bisect(ReadOnlySpan<double> piece, Work work, IPieces pieces)
    {
        Span<double> points = stackalloc double[positions.Length];
        Locate(piece, points);
        (double Length, int From, int To) longest = default;
        for (int i = 0; i < corners; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double length = TensorPrimitives.Distance(
                    points.Slice(i * dimension, dimension), points.Slice(j * dimension, dimension));
                longest = length > longest.Length ? (length, i, j) : longest;
            }
        }
        Span<double> first = stackalloc double[piece.Length], second = stackalloc double[piece.Length];
        Shorten(piece, longest.From, longest.To, 0.5, first);
        Shorten(piece, longest.To, longest.From, 0.5, second);
        bool bothRough = RoughnessOf(first) != Roughness.None && RoughnessOf(second) != Roughness.None;
        Work half = new(work.Share / 2, work.Switch, bothRough ? work.Budget / 2 : work.Budget, work.Depth + 1);
        Divide(first, half, pieces);
        Divide(second, half, pieces);
    }

    /// <summary>Moves one corner of a piece towards another, until so much of their edge is left.</summary>
    private void Shorten(ReadOnlySpan<double> piece, int kept, int moved, double left, Span<double> target)
    {
        piece.CopyTo(target);
        for (int k = 0; k < corners; k++)
            target[moved * corners + k] = double.Lerp(piece[kept * corners + k], piece[moved * corners + k], left);
    }

    /// <summary>Writes a switch's levels at the corners, and tries points between them against a plane.</summary>
    private bool IsFlat(ReadOnlySpan<double> piece, int which, Span<double> levels)
    {
        // Off the middle, so that no symmetry hides a bulge.
        const double Along = 0.45;
        Span<double> points = stackalloc double[positions.Length], between = stackalloc double[dimension];
        Locate(piece, points);
        for (int i = 0; i < points.Length; i++)
            between[i % dimension] += points[i] / corners;
        for (int i = 0; i < points.Length; i++)
            points[i] = double.Lerp(points[i], between[i % dimension], Inset);
        double LevelAt(ReadOnlySpan<double> point)
        {
            for (int axis = 0; axis < dimension; axis++)
                program.Symbols[axis] = new(point[axis], point[axis]);
            program.Evaluate();
            return program.Level(which);
        }

        double bulge = 0, sum = 0;
        for (int i = 0; i < corners; i++)
        {
            levels[i] = LevelAt(points.Slice(i * dimension, dimension));
            for (int j = 0; j < i; j++)
            {
                TensorPrimitives.Lerp(
                    points.Slice(i * dimension, dimension), points.Slice(j * dimension, dimension), Along, between);
                double own = LevelAt(between) - double.Lerp(levels[i], levels[j], Along);
                bulge = Math.Max(bulge, Math.Abs(own));
                sum += own;
            }
        }

        // Out to the true corners, and up by the mean bulge of a cut.
        double mean = TensorPrimitives.Sum(levels) / corners, lift = 4 * sum / (corners * (corners + 1));
        for (int i = 0; i < corners; i++)
            levels[i] = mean + (levels[i] - mean) / (1 - Inset) + lift;
        return bulge <= Flatness * Interval.Of(levels).Width;
    }

    private Roughness RoughnessOf(ReadOnlySpan<double> piece)
    {
        Span<double> points = stackalloc double[positions.Length];
        Locate(piece, points);
        double material = varying > dimension ? program.Symbols[dimension].Low : 0;
        return In(points, new(material, material));
    }

    private void Locate(ReadOnlySpan<double> piece, Span<double> points)
    {
        points.Clear();
        for (int i = 0; i < piece.Length; i++)
        {
            for (int axis = 0; axis < dimension; axis++)
                points[i / corners * dimension + axis] += piece[i] * positions[i % corners * dimension + axis];
        }
    }

    /// <param name="Switch">The first that the piece may still straddle.</param>
    private readonly record struct Work(double Share, int Switch, int Budget, int Depth);
}
