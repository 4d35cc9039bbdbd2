namespace Plume.Problems;

/// <summary>
/// The sizes in the data of a problem in SI units. All are those at t = 0, so that the end of a run cannot change its
/// scales.
/// </summary>
internal sealed class DataMagnitudes
{
    private readonly Problem problem;
    private readonly Mesh mesh;
    private readonly MemberParameters members;
    private readonly int[] materials;
    private readonly MeshGroup[] groups;

    public DataMagnitudes(Problem problem, MemberParameters members)
    {
        this.problem = problem;
        this.members = members;
        mesh = problem.Mesh;
        materials = Materials.OfCells(problem);
        groups = Names.Boundaries(problem);
        HasFluid = materials.Contains(0);
        int[] wet = HasFluid
            ? [.. CellsOf(0).SelectMany(cell => mesh.Cell(cell).ToArray()).Distinct()]
            : [.. Enumerable.Range(0, mesh.VertexCount)];
        FluidExtents = Extents(wet);
        GapExtents = HasFluid && problem.Solids.Count > 0 ? WidestBody(wet) : FluidExtents;
        BodySize = problem.HasOpenings && BodyVertices() is [_, ..] body ? Extents(body).Max() : null;
        Ambient = Mean(Temperatures(withInitial: false, (boundary, _) => boundary.Flow is Opening));
        Interval[] ranges = Temperatures(withInitial: false);
        OnBoundaries = Mean(ranges);
        ranges = problem.Time is null ? ranges : Temperatures(withInitial: true);

        // Fluxes alone leave the level to the initial temperature. Otherwise a guess must not change the answer.
        if (ranges[0].IsEmpty && problem.Time is null)
        {
            double level = Temperatures(withInitial: true) is [{ IsEmpty: false }, ..] guesses
                ? guesses.Average(guess => guess.Middle)
                : problem.Fluid!.Temperature ?? 0;
            ranges = [new(level, level)];
        }
        Given = Mean(ranges);
        // Behind a wall, the fluid may never come near the temperature outside.
        HashSet<int> touched = [.. wet];
        bool IsWet(Boundary _, MeshGroup group) =>
            group.Items.Chunk(mesh.Dimension).Any(face => face.All(touched.Contains));
        Members = [.. (problem.Solids.Count == 0 ? ranges : Temperatures(problem.Time is not null, IsWet))
            .Where(range => !range.IsEmpty).Distinct()];
    }

    /// <summary>The same as <see cref="Given"/>, without the initial temperatures.</summary>
    public Interval OnBoundaries { get; }

    public bool HasFluid { get; }

    /// <summary>The ranges of the temperatures that are given to the fluid, which occur among the members.</summary>
    public Interval[] Members { get; }

    /// <summary>The sides of the box around the fluid, or around the solids if they are alone.</summary>
    public double[] FluidExtents { get; }

    /// <summary>The same around the widest connected body of fluid.</summary>
    public double[] GapExtents { get; }

    /// <summary>
    /// In the open, the box is arbitrary, and the flow has the size of what warms or cools it. Otherwise null.
    /// </summary>
    public double? BodySize { get; }

    /// <summary>The range of the temperatures outside the openings.</summary>
    public Interval Ambient { get; }

    /// <summary>The least and the greatest given temperature, each averaged over the members.</summary>
    public Interval Given { get; }

    /// <summary>The greatest acceleration, averaged over the members.</summary>
    public double Gravity(Expression[] gravity, double time)
    {
        Expression size = Calculus.Norm(gravity).Substitute(Symbols.Time, time);
        return Sample(
            "physics.gravity", size, [.. CellsOf(0).Select(cell => mesh.Cell(cell).ToArray())],
            values => values.Max()).Average();
    }

    /// <summary>The heat that sources and given fluxes put in or take out, averaged over the members.</summary>
    public double Power()
    {
        double Integral(string key, Expression? density, IEnumerable<int[]> pieces)
        {
            if (density is null)
                return 0;
            int[][] all = [.. pieces];
            double[] sizes = Array.ConvertAll(all, piece => mesh.Measure(piece));
            density = density.Substitute(Symbols.Temperature, Given.Middle);
            return Sample(key, density, all, values => values.Zip(sizes, (value, size) => Math.Abs(value) * size).Sum())
                .Average();
        }
        IEnumerable<int[]> Cells(int material) => CellsOf(material).Select(cell => mesh.Cell(cell).ToArray());
        return Integral("physics.heat_source", problem.Physics.HeatSource, Cells(0))
            + problem.Solids.Select(
                (solid, i) => Integral($"solid.{solid.Name}.heat_source", solid.HeatSource, Cells(i + 1))).Sum()
            + problem.Boundaries.Zip(groups, (boundary, group) => boundary.Thermal?.GivenFlux is { } flux
                ? Integral(flux.Key, flux.Value, group.Items.Chunk(mesh.Dimension))
                : 0).Sum()
            + problem.Data().Where(datum => datum.Unit == UnitOf.HeatFlow)
                .Sum(power => Sample(power.Key, power.Value, [[0]], values => Math.Abs(values[0])).Average());
    }

    private static Interval Mean(Interval[] ranges) =>
        new(ranges.Average(range => range.Low), ranges.Average(range => range.High));

    private double[] Extents(int[] vertices) => [.. Enumerable.Range(0, mesh.Dimension).Select(axis =>
        vertices.Max(vertex => mesh.Vertex(vertex)[axis]) - vertices.Min(vertex => mesh.Vertex(vertex)[axis]))];

    private double[] WidestBody(int[] wet)
    {
        DisjointSets bodies = new(mesh.VertexCount);
        foreach (int cell in CellsOf(0))
        {
            foreach (int vertex in mesh.Cell(cell))
                bodies.Union(vertex, mesh.Cell(cell)[0]);
        }
        return wet.GroupBy(bodies.Find).Select(body => Extents([.. body])).MaxBy(extents => extents.Min())!;
    }

    private int[] BodyVertices() =>
    [
        .. problem.Boundaries.Zip(groups)
        .Where(pair => pair.First is { Thermal.IsAdiabatic: false, Flow: not (Opening or MovingWall) })
            .SelectMany(pair => pair.Second.Items),
        .. Enumerable.Range(0, mesh.CellCount).Where(cell => materials[cell] != 0)
        .SelectMany(cell => mesh.Cell(cell).ToArray()),
    ];

    private IEnumerable<int> CellsOf(int material) =>
        Enumerable.Range(0, mesh.CellCount).Where(cell => materials[cell] == material);

    /// <param name="chosen">Some of the boundaries, and then no solid's own start. Null is everything.</param>
    private Interval[] Temperatures(bool withInitial, Func<Boundary, MeshGroup, bool>? chosen = null)
    {
        Interval[] ranges = [.. Enumerable.Repeat(Interval.Empty, members.Count)];
        void Add(string key, Expression? temperature, IEnumerable<int> vertices)
        {
            if (temperature is null)
                return;
            bool uniform = temperature.IsUniform();
            int[][] points = [.. (uniform ? vertices.Take(1) : vertices.Distinct()).Select(vertex => new[] { vertex })];
            Interval[] own =
                points.Length == 0 ? [] : Sample(key, temperature, points, values => Interval.Of(values));
            for (int member = 0; member < own.Length; member++)
            {
                if (problem.Fluid!.Kelvin(own[member].Low) < 0)
                {
                    throw new InputException(
                        key, $"is {Formatted.Number(own[member].Low)}, below absolute zero",
                        "Check the value, and fluid.temperature_unit.");
                }
                ranges[member] = ranges[member].Union(own[member]);
            }
        }
        foreach ((Boundary boundary, MeshGroup group) in problem.Boundaries.Zip(groups))
        {
            foreach (Datum given in chosen?.Invoke(boundary, group) is false
                ? [] : boundary.Thermal?.GivenTemperatures ?? [])
            {
                Add(given.Key, given.Value, group.Items);
            }
        }

        IEnumerable<int> everywhere = Enumerable.Range(0, mesh.VertexCount);
        Add("exact.temperature", chosen is null ? problem.Exact?.Temperature : null, everywhere);
        if (!withInitial)
            return ranges;
        if (problem.Initial.From is { } stored)
            ranges = Array.ConvertAll(ranges, range => range.Union(Interval.Of(stored.Temperature)));
        IEnumerable<int> Within(Func<int, bool> holds) => Enumerable.Range(0, mesh.CellCount)
            .Where(cell => holds(materials[cell])).SelectMany(cell => mesh.Cell(cell).ToArray());
        Add(
            "initial.temperature", problem.Initial.Temperature,
            Within(material => material == 0 || problem.Solids[material - 1].InitialTemperature is null));
        foreach ((int i, Solid solid) in chosen is null ? problem.Solids.Index() : [])
        {
            Add($"solid.{solid.Name}.initial_temperature", solid.InitialTemperature,
                Within(material => material == i + 1));
        }

        return ranges;
    }

    /// <summary>For each member, what its values at the centres of some sets of vertices come to.</summary>
    private T[] Sample<T>(string key, Expression field, int[][] pieces, Func<double[], T> reduce)
    {
        Formula formula = members.Compile(key, field);
        double[] values = new double[pieces.Length];
        double[] centres = [.. Enumerable.Range(0, mesh.Dimension)
            .SelectMany(axis => pieces.Select(piece => piece.Average(vertex => mesh.Vertex(vertex)[axis])))];
        T[] results = new T[members.Count];
        for (int member = 0; member < results.Length; member++)
        {
            if (member == 0 || formula.DependsOnMember)
                formula.Evaluate(centres, member, 0, values);
            results[member] = member == 0 || formula.DependsOnMember ? reduce(values) : results[0];
        }
        return results;
    }


}
