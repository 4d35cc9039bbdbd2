namespace Plume.Discrete;

/// <summary>Where the heat of one solution goes. All but the members' flows are means over the members.</summary>
internal sealed class HeatBalance(int members, int boundaries, int loads)
{
    private readonly double[] totals = new double[5];

    /// <summary>Into the domain, by member, then boundary.</summary>
    public double[] MemberFlows { get; } = new double[members * boundaries];

    /// <summary>The flux into the domain, tested with each basis function of each face that passes heat.</summary>
    public double[] Loads { get; } = new double[loads];

    public double[] Flows { get; } = new double[boundaries];

    /// <summary>Through all faces, named or not.</summary>
    public ref double TotalFlow => ref totals[0];

    /// <summary>What fluid carries in through inlets and outlets.</summary>
    public ref double Carried => ref totals[1];

    public ref double Released => ref totals[2];

    public ref double Stored => ref totals[3];

    /// <summary>A heat flow that round-off can account for.</summary>
    public ref double Noise => ref totals[4];

    public double Imbalance
    {
        get
        {
            double largest = Math.Max(
                Math.Max(Math.Abs(Carried), Math.Abs(TotalFlow)), Math.Max(Math.Abs(Released), Math.Abs(Stored)));
            foreach (double flow in Flows)
                largest = Math.Max(largest, Math.Abs(flow));

            // One boundary may take in and give off the same heat.
            largest = Math.Max(largest, TensorPrimitives.SumOfMagnitudes(Loads) / 2 / Math.Max(Flows.Length, 1));
            return largest <= Noise + 1e-18 ? 0 : (TotalFlow + Carried + Released - Stored) / largest;
        }
    }

    public void Clear()
    {
        Array.Clear(Loads);
        Array.Clear(Flows);
        Array.Clear(MemberFlows);
        Array.Clear(totals);
    }

    /// <summary>Adds up what each rank has measured of its own members.</summary>
    public void SumOver(Ranks ranks)
    {
        foreach (double[] part in (ReadOnlySpan<double[]>)[MemberFlows, Loads, Flows, totals])
            ranks.Sum(part);
    }

    public void Serialize(StateArchive archive)
    {
        archive.Serialize("balance.members", MemberFlows);
        archive.Serialize("balance.loads", Loads);
        archive.Serialize("balance.flows", Flows);
        archive.Serialize("balance.totals", totals);
    }
}
