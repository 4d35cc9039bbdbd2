using Plume.Assembly;
using Plume.Tests.Kernels;

namespace Plume.Tests.Assembly;

/// <summary>A number for each slot, as a function of its place in the slot's <see cref="CellData"/>.</summary>
internal sealed record CellValues(int Count, Func<int, int, double> At);

/// <summary>All that the form depends on for one member. States are whole; null leaves a term out.</summary>
internal sealed record FormInputs(Terms Terms, double[] Unknowns, double[] Wind, double[] Up)
{
    public double[]? Rate { get; init; }

    public double[]? Buoyant { get; init; }

    public double[]? Explicit { get; init; }

    public CellValues? UpField { get; init; }

    public CellValues? Viscosity { get; init; }

    public CellValues? Maps { get; init; }

    public CellValues? Force { get; init; }

    public double ForceFactor { get; init; }

    public CellValues? Heating { get; init; }
}

/// <summary>The formula of <see cref="Terms"/>, one cell, point and test function at a time.</summary>
internal sealed class ScalarForm
{
    private readonly Discretization spaces;
    private readonly Quadrature rule;
    private readonly int d;
    private readonly Point[] points;
    private ((int, FormInputs?) Key, (double[], double, double, double) Value) held;

    /// <param name="rule">Null is that of the spaces, which data at the points need.</param>
    public ScalarForm(Discretization spaces, Quadrature? rule = null)
    {
        this.rule = rule ?? spaces.Rule;
        this.spaces = spaces;
        d = spaces.Dimension;
        points = [.. Enumerable.Range(0, spaces.Domain.Slots).DistinctBy(slot => spaces.Domain.Cells[slot])
            .SelectMany(PointsOf)];
    }

    /// <summary>The rows of the terms' part.</summary>
    public double[] Evaluate(FormInputs inputs)
    {
        double[] result = new double[spaces.Rows];
        Part part = inputs.Terms.Part;
        foreach (Point affine in points)
        {
            Point point = inputs.Maps is null ? affine : Bend(affine, inputs.Maps);
            bool fluid = spaces.Domain.SlotMaterials[point.Slot] == 0;
            Jet[] wind = Velocity(point, fluid ? inputs.Wind : null);
            Jet[] fluctuation = Velocity(point, fluid ? inputs.Explicit : null);
            for (int i = 0; i < d; i++)
                fluctuation[i] += -1 * wind[i];
            if (fluid && part.HasFlag(Part.Velocity))
                AddFlow(point, inputs, wind, fluctuation, result);
            if (part.HasFlag(Part.Heat))
                AddHeat(point, inputs, wind, fluctuation, result);
        }
        return result[spaces.StartOf(part)..][..spaces.RowsOf(part)];
    }

    private static Jet Field(Point point, double[]? state, int field)
    {
        Jet sum = default;
        for (int k = 0; state is not null && k < point.Rows[field].Length; k++)
            sum += state[point.Rows[field][k]] * point.Shapes[field][k];
        return sum;
    }

    /// <summary>Adds the integral of a function times the test function, plus a flux times its gradient.</summary>
    private static void Test(Point point, int field, Jet integrand, double[] result)
    {
        for (int k = 0; k < point.Rows[field].Length; k++)
        {
            Jet test = point.Shapes[field][k];
            result[point.Rows[field][k]] += point.Weight * (integrand.Value * test.Value + integrand.DotGradient(test));
        }
    }

    private static Jet Flux(Jet[] vector) => new(0, vector[0].Value, vector[1].Value, vector[2].Value);

    private static Jet Gradient(Jet field) => field with { Value = 0 };

    private static double Divergence(Jet[] vector) => vector[0].X + vector[1].Y + vector[2].Z;

    private static double Convection(Jet[] a, Jet w) => Flux(a).DotGradient(w) + Divergence(a) * w.Value / 2;

    private void AddFlow(Point point, FormInputs inputs, Jet[] wind, Jet[] fluctuation, double[] result)
    {
        Terms terms = inputs.Terms;
        Jet[] u = Velocity(point, inputs.Unknowns);
        double pressure = terms.Part.HasFlag(Part.Pressure) ? Field(point, inputs.Unknowns, d).Value : 0;
        double warmth =
            Field(point, inputs.Buoyant ?? (terms.Part.HasFlag(Part.Heat) ? inputs.Unknowns : null), d + 1).Value;
        double eta = inputs.Viscosity?.At(point.Slot, point.Number) ?? 1;
        double buoyancy = terms.Buoyancy is { } given ? given[0] : 0;
        if (terms.Balanced && buoyancy != 0 && (inputs.Buoyant is not null || terms.Part.HasFlag(Part.Heat)))
            pressure += (1 - terms.Fading) * buoyancy * Hydrostatic(point, inputs);
        for (int i = 0; i < d; i++)
        {
            Jet rate = Field(point, inputs.Rate, i);
            Jet sum = terms.Inertia * (new Jet(rate.Value) + terms.Smoothing * Gradient(rate));
            if (terms.ConvectsMomentum)
                sum += new Jet(Convection(wind, u[i]) + Convection(fluctuation, Field(point, inputs.Explicit, i)));
            sum += terms.Viscosity
                * (terms.Stress ? eta * (Gradient(u[i]) + new Jet(0, u[0][i], u[1][i], u[2][i])) : Gradient(u[i]));
            sum += -pressure * new Jet(0, i == 0 ? 1 : 0, i == 1 ? 1 : 0, i == 2 ? 1 : 0);
            sum += new Jet(-buoyancy * warmth
                * (inputs.UpField?.At(point.Slot, i * spaces.Rule.Count + point.Number) ?? inputs.Up[i]));
            Test(point, i, sum + -inputs.ForceFactor * Source(point, inputs.Force, i, d), result);
        }
        Test(point, d, new(-Divergence(u)), result);
    }

    private void AddHeat(Point point, FormInputs inputs, Jet[] wind, Jet[] fluctuation, double[] result)
    {
        Terms terms = inputs.Terms;
        Material material = spaces.Domain.Materials[spaces.Domain.SlotMaterials[point.Slot]];
        Jet temperature = Field(point, inputs.Unknowns, d + 1), rate = Field(point, inputs.Rate, d + 1);
        double conductivity = terms.Conduction * material.Conductivity;
        Jet sum = new Jet(terms.Capacity * material.Capacity * rate.Value) + terms.Smoothing * Gradient(rate);
        sum += conductivity * Gradient(temperature) + -1 * Source(point, inputs.Heating, 0, 1);
        if (terms.ConvectsHeat)
        {
            sum +=
                new Jet(Convection(wind, temperature) + Convection(fluctuation, Field(point, inputs.Explicit, d + 1)));
        }
        if (terms.ConvectsHeat && terms.Balanced)
        {
            sum += Balance(point, wind, inputs.Unknowns, result);
            sum += Balance(point, fluctuation, inputs.Explicit, result);
        }

        if (terms.ConvectsHeat && terms.Supg)
        {
            double k = spaces.Temperature.Element.Degree == 2 ? 2 : 1;
            double along = point.Cell.Slopes.Sum(slope => Math.Pow(Flux(wind).DotGradient(slope), 2));
            double across = 6 * k * k * point.Cell.Slopes.Sum(slope => slope.DotGradient(slope));
            sum += (sum.Value - conductivity * temperature.Laplacian) / Math.Sqrt(2 * k * k * along + across * across)
                * Flux(wind);
        }
        Test(point, d + 1, sum, result);
    }

    /// <summary>½(∇·a, T I₁S − I₁(TS)) goes to the result, and the source −½ ∇·a I₁T is returned.</summary>
    private Jet Balance(Point point, Jet[] a, double[]? state, double[] result)
    {
        double linear = 0, temperature = Field(point, state, d + 1).Value;
        for (int k = 0; k <= d && state is not null; k++)
        {
            int row = point.Rows[d + 1][k];
            linear += state[row] * point.Hats[k].Value;
            result[row] += point.Weight * Divergence(a) / 2 * point.Hats[k].Value * (temperature - state[row]);
        }

        return new(-Divergence(a) * linear / 2);
    }

    /// <summary>The derivatives along e are differences of the gradient, which are exact for every element.</summary>
    private double Hydrostatic(Point point, FormInputs inputs)
    {
        if (held.Key != (point.Slot, inputs))
            held = ((point.Slot, inputs), Stratification(point, inputs));
        (double[] heights, double slope, double curvature, double share) = held.Value;
        double[] corners = [.. heights.Select((_, k) =>
            (inputs.Buoyant ?? inputs.Unknowns)[spaces.Start(d + 1) + spaces.Temperature.Node(point.Slot, k)])];
        double Linear(Func<int, double> at) => point.Hats.Select((hat, k) => hat.Value * at(k)).Sum();
        double Missed(double value, Func<int, double> at) => value - Linear(at);
        double h = Linear(k => heights[k]);
        double Warmth(int k) => corners[k] / 2 - curvature * heights[k] * heights[k] / 4;
        return share * Missed(h * Linear(Warmth), k => heights[k] * Warmth(k))
            + (1 - share) * slope / 2 * Missed(h * h, k => heights[k] * heights[k])
            + curvature / 6 * Missed(h * h * h, k => Math.Pow(heights[k], 3));
    }

    private (double[] Heights, double Slope, double Curvature, double Share) Stratification(
        Point point, FormInputs inputs)
    {
        double[] e = [.. inputs.Up.Select((up, axis) => inputs.UpField is null
            ? up
            : rule.Weights.Select((weight, q) => weight * inputs.UpField.At(point.Slot, axis * rule.Count + q)).Sum())];
        Mesh mesh = spaces.Domain.Mesh;
        double[] heights = [.. mesh.Cell(spaces.Domain.Cells[point.Slot]).ToArray()
            .Select(vertex => Numbers.Dot(e, mesh.Vertex(vertex).ToArray()))];
        Jet along = 1 / Numbers.Dot(e, e) * new Jet(0, e[0], e[1], e.ElementAtOrDefault(2));
        double step = (heights.Max() - heights.Min()) / 2, slope = 0, curvature = 0;
        for (int q = 0; q < rule.Count; q++)
        {
            double Slope(double height)
            {
                double[] moved =
                    [.. rule.Points[q].Zip(point.Cell.Slopes, (at, hat) => at + height * hat.DotGradient(along))];
                Jet[][] shapes = [.. point.Shapes[..^1], point.Cell.Shapes(spaces.Temperature.Element, moved)];
                return Field(point with
                {
                    Shapes =
                    shapes
                }, inputs.Buoyant ?? inputs.Unknowns, d + 1).DotGradient(along);
            }

            slope += rule.Weights[q] * Slope(0);
            curvature += rule.Weights[q]
                * (8 * (Slope(step) - Slope(-step)) - Slope(2 * step) + Slope(-2 * step)) / (12 * step);
        }

        double[] centred = [.. heights.Select(height => height - heights.Average())];
        double tallness =
            Numbers.Dot(centred, centred) / Numbers.Dot(e, e) * point.Cell.Slopes.Sum(hat => hat.DotGradient(hat));
        return (centred, slope, curvature, 1 / (1 + tallness / 30));
    }

    /// <summary>The same point under another map: each gradient is rebuilt from its reference derivatives.</summary>
    private Point Bend(Point point, CellValues maps)
    {
        double Entry(int index) => maps.At(point.Slot, point.Number * (d * d + 1) + index);
        int[] corners = spaces.Domain.Mesh.Cell(spaces.Domain.Cells[point.Slot]).ToArray();
        Jet Moved(Jet shape)
        {
            Jet moved = new(shape.Value);
            for (int k = 0; k < d; k++)
            {
                ReadOnlySpan<double> from = spaces.Domain.Mesh.Vertex(corners[0]);
                ReadOnlySpan<double> to = spaces.Domain.Mesh.Vertex(corners[k + 1]);
                Jet edge = new(0, to[0] - from[0], to[1] - from[1], d == 3 ? to[2] - from[2] : 0);
                Jet slope = new(0, Entry(k * d), Entry(k * d + 1), d == 3 ? Entry(k * d + 2) : 0);
                moved += shape.DotGradient(edge) * slope;
            }

            return moved;
        }

        return point with
        {
            Weight = rule.Weights[point.Number] * Entry(d * d),
            Shapes = Array.ConvertAll(point.Shapes, shapes => Array.ConvertAll(shapes, Moved)),
        };
    }

    private Jet Source(Point point, CellValues? source, int component, int components)
    {
        if (source is null)
            return default;
        int numbers = source.Count / (components * spaces.Rule.Count);
        int first = (component * spaces.Rule.Count + point.Number) * numbers;
        double Number(int i) => i < numbers ? source.At(point.Slot, first + i) : 0;
        return new(Number(0), Number(1), Number(2), Number(3));
    }

    private Jet[] Velocity(Point point, double[]? state) =>
        [Field(point, state, 0), Field(point, state, 1), d == 3 ? Field(point, state, 2) : default];

    private IEnumerable<Point> PointsOf(int slot)
    {
        ScalarCell cell = new(spaces.Domain.Mesh, spaces.Domain.Cells[slot]);
        Space[] fields = [.. Enumerable.Range(0, spaces.Fields).Select(spaces.SpaceOf)];
        int[][] rows =
            [.. fields.Select((space, field) => Enumerable.Range(0, slot < space.Slots ? space.Element.Count : 0)
                .Select(k => spaces.Start(field) + space.Node(slot, k)).ToArray())];
        return rule.Points.Select((point, q) =>
        {
            Jet[] hats = cell.Shapes(spaces.Pressure.Element, point);
            Jet[] velocity = cell.Shapes(spaces.Velocity.Element, point);
            Jet[][] shapes =
                Array.ConvertAll(
                    fields, space => space.Element == fields[0].Element ? velocity : cell.Shapes(space.Element, point));
            return new Point(slot, q, cell.Volume * rule.Weights[q], cell, rows, shapes, hats);
        });
    }

    private sealed record Point(
        int Slot, int Number, double Weight, ScalarCell Cell, int[][] Rows, Jet[][] Shapes, Jet[] Hats);
}
