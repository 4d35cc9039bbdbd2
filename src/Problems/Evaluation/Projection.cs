namespace Plume.Problems;

/// <summary>
/// The quadratic that is nearest to a rough formula in a simplex. A rule's points may miss a strip or a peak, but they
/// integrate this in its place exactly, also against quadratic functions. It serves one thread, and allocates nothing.
/// </summary>
internal sealed class Projection : IPieces
{
    private const int PiecesPerRun = 32;

    private readonly Formula formula;
    private readonly Subdivision subdivision;
    private readonly Quadrature rule;
    private readonly int corners, dimension;
    private readonly (int First, int Second)[] monomials;

    /// <summary>For each point of the rule, what the mean against each monomial adds to its value.</summary>
    private readonly double[][] duals;

    private readonly double[] simplex, moments, barycentric, weights, points, values;
    private (int Member, double Time) posed;
    private int material, pending;

    private Projection(Formula formula, Subdivision subdivision, Quadrature rule, int dimension)
    {
        this.formula = formula;
        this.subdivision = subdivision;
        this.rule = rule;
        this.dimension = dimension;
        corners = rule.Points[0].Length;
        monomials = [.. Enumerable.Range(0, corners).SelectMany(i => Enumerable.Range(0, i + 1), (i, j) => (i, j))];
        duals = Duals();
        simplex = new double[corners * dimension];
        moments = new double[formula.Outputs * monomials.Length];
        weights = new double[PiecesPerRun * rule.Count];
        barycentric = new double[corners * weights.Length];
        points = new double[formula.Varying.Length * weights.Length];
        values = new double[formula.Outputs * weights.Length];
    }

    /// <summary>Null if the formula is smooth everywhere.</summary>
    /// <param name="rule">Of degree 4 or more.</param>
    public static Projection? For(Formula formula, MemberParameters members, Quadrature rule) =>
        Subdivision.For(formula, members, rule.Points[0].Length) is { } subdivision
            ? new(formula, subdivision, rule, members.Dimension)
            : null;

    public void Pose(int member, double time)
    {
        posed = (member, time);
        subdivision.Pose(member, time);
    }

    /// <inheritdoc cref="Subdivision.In"/>
    public Roughness In(ReadOnlySpan<double> box, Interval materials) => subdivision.In(box, materials);

    /// <summary>Projects the formula in a simplex, unless it is smooth there.</summary>
    /// <param name="positions">Of the corners, whose coordinates lie side by side.</param>
    public bool TryProject(ReadOnlySpan<double> positions, int material = 0)
    {
        if (subdivision.In(positions, new(material, material)) == Roughness.None)
            return false;
        Project(positions, material);
        return true;
    }

    public void Project(ReadOnlySpan<double> positions, int material = 0)
    {
        positions.CopyTo(simplex);
        this.material = material;
        pending = 0;
        Array.Clear(moments);
        subdivision.Divide(positions, material, this);
        Flush();
    }

    /// <summary>The last projection at a point of the rule.</summary>
    public double Value(int output, int point) =>
        TensorPrimitives.Dot(duals[point], moments.AsSpan(output * monomials.Length, monomials.Length));

    /// <summary>Its mean, which is the formula's.</summary>
    public double Mean(int output)
    {
        double mean = 0;
        for (int point = 0; point < rule.Count; point++)
            mean += rule.Weights[point] * Value(output, point);
        return mean;
    }

    void IPieces.Add(ReadOnlySpan<double> piece, double share)
    {
        for (int point = 0; point < rule.Count; point++, pending++)
        {
            weights[pending] = share * rule.Weights[point];
            Span<double> at = barycentric.AsSpan(pending * corners, corners);
            at.Clear();
            for (int i = 0; i < piece.Length; i++)
                at[i % corners] += rule.Points[point][i / corners] * piece[i];
        }
        if (pending == weights.Length)
            Flush();
    }

    private void Flush()
    {
        Span<double> places = points.AsSpan(0, formula.Varying.Length * pending);
        places[(dimension * pending)..].Fill(material);
        for (int i = 0; i < dimension * pending; i++)
        {
            (int axis, int point) = Math.DivRem(i, pending);
            places[i] = simplex[axis];
            for (int k = 1; k < corners; k++)
                places[i] += barycentric[point * corners + k] * (simplex[k * dimension + axis] - simplex[axis]);
        }
        formula.Evaluate(places, posed.Member, posed.Time, values);
        for (int i = 0; i < formula.Outputs * pending; i++)
        {
            (int output, int point) = Math.DivRem(i, pending);
            for (int k = 0; k < monomials.Length; k++)
            {
                moments[output * monomials.Length + k] += weights[point] * values[i]
                    * barycentric[point * corners + monomials[k].First]
                    * barycentric[point * corners + monomials[k].Second];
            }
        }
        pending = 0;
    }

    /// <summary>
    /// Sums ψ(point) ψ over the orthonormal quadratics ψ that Gram and Schmidt make of the monomials.
    /// </summary>
    private double[][] Duals()
    {
        double[][] table = Array.ConvertAll(
            rule.Points, at => Array.ConvertAll(monomials, monomial => at[monomial.First] * at[monomial.Second]));
        double Inner(double[] a, double[] b) =>
            table.Zip(rule.Weights, (row, weight) =>
                weight * TensorPrimitives.Dot(row, a) * TensorPrimitives.Dot(row, b)).Sum();
        List<double[]> basis = [];
        double[][] sums = Array.ConvertAll(table, row => new double[row.Length]);
        for (int k = 0; k < monomials.Length; k++)
        {
            double[] next = new double[monomials.Length];
            next[k] = 1;
            basis.ForEach(earlier => TensorPrimitives.MultiplyAdd(earlier, -Inner(next, earlier), next, next));
            TensorPrimitives.Divide(next, Math.Sqrt(Inner(next, next)), next);
            basis.Add(next);
            foreach ((double[] row, double[] sum) in table.Zip(sums))
                TensorPrimitives.MultiplyAdd(next, TensorPrimitives.Dot(row, next), sum, sum);
        }
        return sums;
    }
}
