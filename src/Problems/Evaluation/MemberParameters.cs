namespace Plume.Problems;

/// <summary>The values of a problem's parameters in each member of its ensemble. A single run is one member.</summary>
internal class MemberParameters
{
    private readonly double[][] values;
    private readonly double[] stated;

    /// <exception cref="InputException">The ensemble is not valid.</exception>
    public MemberParameters(Problem problem)
    {
        Count = Sampling.Count(problem);
        Dictionary<string, double[]> varied = Sampling.Draw(problem, Count);
        Varied = [.. varied.Keys];
        Names = [Symbols.Time, .. problem.Parameters.Keys];
        stated = [.. problem.Parameters.Values];
        values = [.. Enumerable.Range(0, Count).Select(member =>
            problem.Parameters.Select(pair => varied.GetValueOrDefault(pair.Key)?[member] ?? pair.Value).ToArray())];
        Dimension = problem.Mesh.Dimension;
        Units = problem.Units;
        ShareMatrices = problem.Time is not null;
    }

    public int Count { get; }

    public int Dimension { get; }

    /// <summary>In which messages quote values. They change with the parameters of a case in SI.</summary>
    public Units Units { get; set; }

    /// <summary>Whether the members advance together, as they do in time.</summary>
    public bool ShareMatrices { get; }

    /// <summary>Counts the changes of parameters. Whatever has been computed from them is stale after one.</summary>
    public int Version { get; private set; }

    /// <summary>The time, then the parameters.</summary>
    public IReadOnlyList<string> Names { get; }

    public string[] Varied { get; }

    /// <summary>The parameters before any is varied.</summary>
    public Dictionary<string, double> Stated => Names.Skip(1).Zip(stated).ToDictionary();

    /// <summary>A parameter's value, by its place among the problem's.</summary>
    public double Get(int parameter) => stated[parameter];

    /// <summary>Gives all members a new value of a parameter that is not varied.</summary>
    public void Set(int parameter, double value)
    {
        stated[parameter] = value;
        foreach (double[] own in values)
            own[parameter] = value;
        Version++;
    }

    /// <summary>Writes the values of <see cref="Names"/>.</summary>
    public void Values(int member, double time, Span<double> target)
    {
        target[0] = time;
        values[member].CopyTo(target[1..]);
    }

    public Dictionary<string, double> Parameters(int member) => Names.Skip(1).Zip(values[member]).ToDictionary();

    public Formula Compile(string key, params Expression[] outputs) => new(key, outputs, this);

    public Formula Compile(Datum datum) =>
        new(datum.Key, [datum.Value], this) { Bound = datum.Bound, Unit = datum.Unit };

    /// <summary>Users count members from 1.</summary>
    public string Describe(int member)
    {
        IEnumerable<string> own = Varied.Select(name => $"{name} = {Formatted.Result(Parameters(member)[name])}");
        return $"member {member + 1}{(Varied.Length == 0 ? "" : $" ({string.Join(", ", own)})")}";
    }

    /// <summary>Refuses an expression that would make the members' matrices differ.</summary>
    public void RefuseVaried(Expression expression, string key, bool evenApart = false)
    {
        if ((ShareMatrices || evenApart) && Array.Find(Varied, expression.DependsOn) is { } name)
        {
            throw new InputException(
                $"ensemble.vary.{name}",
                $"enters {key}, which is part of the matrices that all members share",
                "Vary initial values, wall values, sources or the Rayleigh number, or run this parameter's values one "
                    + "by one.");
        }
    }

    /// <param name="value">NaN if it cannot be quoted.</param>
    /// <param name="member">Null for a number that all share, and that must be positive.</param>
    public InputException Refusal(string key, double value, int? member) => new(
        key,
        $"is {(double.IsFinite(value) ? Formatted.Number(value) : "out of range")}"
        + (Count > 1 && member is int one ? $" in {Describe(one)}" : ""),
        member is null ? "Give a positive, finite number." : "Give a finite number that is not negative.");
}
