using System.Numerics.Tensors;

namespace Plume.Simulation.Diagnostics;

/// <summary>Where the heat of one <see cref="Solution"/> goes. All but the members' flows are means over the members.</summary>
internal sealed class HeatBalance(int members, int walls, int wallLoads)
{
    /// <summary>Into the domain, by member, then wall.</summary>
    public double[] MemberFlows { get; } = new double[members * walls];

    /// <summary>The flux into the domain, tested with each basis function of each face of <see cref="HeatMeter"/>.</summary>
    public double[] Loads { get; } = new double[wallLoads];

    public double[] Flows { get; } = new double[walls];

    /// <summary>Through all faces, named or not.</summary>
    public double TotalFlow { get; set; }

    /// <summary>What fluid carries in through moving walls.</summary>
    public double Carried { get; set; }

    public double Released { get; set; }

    public double Stored { get; set; }

    /// <summary>A heat flow that round-off can account for.</summary>
    public double Noise { get; set; }

    public double Imbalance
    {
        get
        {
            double largest = Math.Max(Math.Max(Math.Abs(Carried), Math.Abs(TotalFlow)), Math.Max(Math.Abs(Released), Math.Abs(Stored)));
            foreach (double flow in Flows)
                largest = Math.Max(largest, Math.Abs(flow));

            // One wall may take in and give off the same heat.
            largest = Math.Max(largest, TensorPrimitives.SumOfMagnitudes<double>(Loads) / 2 / Math.Max(Flows.Length, 1));
            return largest <= Noise + 1e-18 ? 0 : (TotalFlow + Carried + Released - Stored) / largest;
        }
    }

    public void Clear()
    {
        Array.Clear(Loads);
        Array.Clear(Flows);
        TotalFlow = Carried = Released = Stored = Noise = 0;
    }
}
