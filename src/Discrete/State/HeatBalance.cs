namespace Plume.Discrete;

/// <summary>The sums of a <see cref="HeatBalance"/>.</summary>
internal readonly record struct HeatTotals(double Flow, double Carried, double Released, double Stored, double Noise)
{
    /// <summary>What is left over, relative to the largest flow. Noise counts as nothing.</summary>
    public double Imbalance(ReadOnlySpan<double> flows, ReadOnlySpan<double> loads)
    {
        double left = Flow + Carried + Released - Stored;
        if (Math.Abs(left) <= Noise + 1e-18)
            return 0;
        double largest = Interval.Of([Flow, Carried, Released, Stored]).Magnitude;

        // What a checkpoint lacks is undefined.
        double gross = 0;
        foreach (double flow in flows)
            largest = double.MaxNumber(largest, Math.Abs(flow));
        foreach (double load in loads)
            gross += double.MaxNumber(Math.Abs(load), 0);

        // One boundary may take in and give off the same heat.
        return left / Math.Max(largest, gross / 2 / Math.Max(flows.Length, 1));
    }
}

/// <summary>Where the heat of one solution goes. All but the members' flows are means over the members.</summary>
internal sealed class HeatBalance(int members, int boundaries, int loads)
{
    private readonly double[] totals = new double[5];

    /// <summary>Into the domain, by member, then boundary.</summary>
    public double[] MemberFlows { get; } = new double[members * boundaries];

    /// <summary>The flux into the domain, tested with each basis function of each face that passes heat.</summary>
    public double[] Loads { get; } = new double[loads];

    public double[] Flows { get; } = new double[boundaries];

    /// <summary>Through all faces with a condition, named or not.</summary>
    public ref double TotalFlow => ref totals[0];

    /// <summary>What fluid carries in through inlets and outlets.</summary>
    public ref double Carried => ref totals[1];

    public ref double Released => ref totals[2];

    public ref double Stored => ref totals[3];

    /// <summary>A heat flow that round-off and the solver's tolerance can account for.</summary>
    public ref double Noise => ref totals[4];

    /// <summary>Each member's own.</summary>
    public double[] MemberImbalances { get; } = new double[members];

    /// <summary>Each member's ΔT for its Nusselt numbers, in the unit of temperature.</summary>
    public double[] MemberDifferences { get; } = new double[members];

    public double Difference => TensorPrimitives.Sum(MemberDifferences) / members;

    public double Imbalance => new HeatTotals(TotalFlow, Carried, Released, Stored, Noise).Imbalance(Flows, Loads);

    public void Add(HeatTotals member, double weight)
    {
        TotalFlow += weight * member.Flow;
        Carried += weight * member.Carried;
        Released += weight * member.Released;
        Stored += weight * member.Stored;
        Noise += weight * member.Noise;
    }

    public void Clear()
    {
        Array.Clear(Loads);
        Array.Clear(Flows);
        Array.Clear(MemberFlows);
        Array.Clear(MemberImbalances);
        Array.Clear(MemberDifferences);
        Array.Clear(totals);
    }

    /// <summary>Adds up what each rank has measured of its own members.</summary>
    public void SumOver(Ranks ranks)
    {
        ReadOnlySpan<double[]> parts = [MemberFlows, MemberImbalances, MemberDifferences, Loads, Flows, totals];
        foreach (double[] part in parts)
            ranks.Sum(part);
    }

    public void Serialize(StateArchive archive)
    {
        archive.SerializeTable("balance.members", MemberFlows, rows: members);
        archive.SerializeTable("balance.loads", Loads);
        archive.SerializeTable("balance.flows", Flows);
        archive.Serialize("balance.totals", totals);
        if (archive.Has("balance.differences"))
            archive.Serialize("balance.differences", MemberDifferences);
        else
            Array.Fill(MemberDifferences, 1);
    }
}
