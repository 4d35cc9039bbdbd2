using System.Runtime.CompilerServices;

namespace Plume.Compact;

/// <param name="Key">Its table in a case.</param>
internal sealed record Side(string Name, string Key, ThermalCondition? Thermal);

/// <summary>
/// One side of the box: its temperature or flux, the ghost values that follow from it, and its heat flow.
/// </summary>
internal sealed class GridWall
{
    private readonly Formula formula, higherFormula;
    private readonly DualCells? averages;
    private readonly double[] points;

    /// <summary>
    /// The temperature or flux at each node, then what the heat equation says of the normal derivative two higher.
    /// </summary>
    private readonly double[] data;
    private readonly int origin, along, inward, count;
    private readonly double spacing, shear;
    private readonly bool threePoint;
    private (int, double, int)? known;

    /// <param name="side">The grid's left, right, bottom and top are 0 to 3.</param>
    public GridWall(
        Side stated, int side, Grid grid, Expression? exact, Expression heatSource, WallGhost? ghost,
        MemberParameters members)
    {
        bool upright = side < 2;
        int sign = side % 2 == 0 ? 1 : -1;
        (GridAxis normal, Tangent) = upright ? (grid.X, grid.Y) : (grid.Y, grid.X);
        Side = stated;
        count = Tangent.Cells + 1;
        spacing = normal.Spacing;
        (along, inward) = upright ? (grid.Lattice.Stride, sign) : (1, sign * grid.Lattice.Stride);
        int line = sign > 0 ? 0 : normal.Cells;
        origin = upright ? grid.Lattice.Index(line, 0) : grid.Lattice.Index(0, line);
        threePoint = ghost == WallGhost.ThreePoint;

        // The inward derivative of the velocity along the wall is ± ω.
        shear = (upright ? sign : -sign) / (12 * Tangent.Spacing);
        points = new double[2 * count];
        for (int k = 0; k < count; k++)
        {
            points[normal.Index * count + k] = normal.Position(line);
            points[Tangent.Index * count + k] = Tangent.Position(k);
        }

        Expression Outward(Expression field) => -sign * field.Derivative(normal.Symbol);
        Expression[] outward =
            [.. Enumerable.Range(0, 2).Select(axis => Expression.Constant(axis == normal.Index ? -sign : 0))];
        ThermalCondition? condition = stated.Thermal;
        Expression? temperature = condition is null ? exact : condition.Temperature?.Value;
        Expression given = temperature
            ?? condition?.Flux(new(Expression.Symbol(Symbols.Temperature), outward, 1, exact))
            ?? 0;
        string key = condition is { Data: [Datum first, ..] } ? first.Key : "exact.temperature";
        IsFixed = temperature is not null;
        IsInsulated = !IsFixed && given.IsZero;
        Expression higher = given.Derivative(Symbols.Time) - given.Derivative(Tangent.Symbol).Derivative(Tangent.Symbol)
            - (IsFixed ? heatSource : Outward(heatSource));
        formula = members.Compile(key, given);
        higherFormula = members.Compile(key, higher);
        averages = IsFixed || exact is not null ? null : DualCells.For(formula, members, Tangent);
        data = new double[2 * count];
    }

    public Side Side { get; }

    public GridAxis Tangent { get; }

    public bool IsFixed { get; }

    public bool IsInsulated { get; }

    /// <summary>The temperatures, or the fluxes into the box.</summary>
    public Span<double> Given => data.AsSpan(0, count);

    public double[] Point(int node) => [points[node], points[count + node]];

    public int Place(int node) => origin + node * along;

    public void Update(double time)
    {
        (int, double, int) wanted = (formula.DependsOnTime ? formula : higherFormula).Stamp(0, time);
        if (known == wanted)
            return;
        known = null;
        formula.Evaluate(points, 0, time, data);
        averages?.Average(points, time, data);
        try
        {
            higherFormula.Evaluate(points, 0, time, data.AsSpan(count));
        }
        catch (InputException error)
        {
            throw CompactScope.Refusal(
                Side.Key, $"wall data or heat sources without smooth derivatives there: one {error.Cause}",
                "smooth the expression");
        }
        known = wanted;
    }

    public void Impose(Span<double> temperature, int start, int end)
    {
        for (int k = start; k < end && IsFixed; k++)
            temperature[Place(k)] = data[k];
    }

    /// <summary>At a flux wall, the nodes beside a corner need the other wall's ghosts at that corner.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetGhosts(Span<double> t, ReadOnlySpan<double> vorticity, int start, int end)
    {
        int n = inward, s = along;
        double h = spacing;
        ReadOnlySpan<double> given = data.AsSpan(0, count), higher = data.AsSpan(count);
        for (int k = start, at = Place(start); k < end; k++, at += s)
        {
            if (IsFixed)
            {
                t[at - n] = threePoint
                    ? (20 * t[at] - 6 * t[at + n] - 4 * t[at + 2 * n] + t[at + 3 * n] + 12 * h * h * higher[k])
                        * (1.0 / 11)
                    : 2 * t[at] - t[at + n] + h * h * higher[k];
                continue;
            }
            double carried = k == 0 || k == count - 1
                ? 0
                : shear * vorticity[at] * (8 * (t[at + s] - t[at - s]) + t[at - 2 * s] - t[at + 2 * s]);
            double third = h * h * h * (1.0 / 3) * (higher[k] - carried);
            t[at - n] = t[at + n] + 2 * h * given[k] + third;
            t[at - 2 * n] = t[at + 2 * n] + 4 * h * given[k] + 8 * third;
        }
    }

    /// <summary>
    /// Into the box. At a fixed wall the known second derivative raises the one-sided difference to fifth order.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public double Flux(ReadOnlySpan<double> t, int node)
    {
        int at = Place(node), n = inward;
        return IsFixed
            ? (415 * t[at] - 576 * t[at + n] + 216 * t[at + 2 * n] - 64 * t[at + 3 * n] + 9 * t[at + 4 * n])
                / (300 * spacing)
                + 0.24 * spacing * data[count + node]
            : data[node];
    }

    /// <summary>The same from five temperatures alone.</summary>
    public double GradientFlux(ReadOnlySpan<double> t, int node)
    {
        int at = Place(node), n = inward;
        return (25 * t[at] - 48 * t[at + n] + 36 * t[at + 2 * n] - 16 * t[at + 3 * n] + 3 * t[at + 4 * n])
            / (12 * spacing);
    }
}
