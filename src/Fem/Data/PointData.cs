namespace Plume.Fem;

/// <summary>A formula's values at the quadrature points, evaluated again only when they can have changed.</summary>
internal sealed class PointData
{
    private readonly Formula formula;
    private readonly MemberSet members;
    private readonly PointLoop loop;
    private readonly int group;
    private (int Block, double Time, int Parameters)? held;

    /// <param name="group">
    /// How many outputs lie together at each point. Otherwise the data run by output, then point.
    /// </param>
    public PointData(
        Formula formula, Discretization spaces, PointSampler sampler, MemberSet members, Workspace workspace,
        bool fluidOnly, int group)
    {
        this.formula = formula;
        this.group = group;
        this.members = members;
        int batches = fluidOnly ? spaces.Domain.FluidBatches : spaces.Domain.Batches;
        loop = new(spaces, sampler, formula, batches, workspace.Team);
        Data = new(
            workspace.Arena, batches, formula.Outputs * spaces.Rule.Count, formula.DependsOnMember ? members.Width : 1);
    }

    public CellData Data { get; }

    /// <summary>Set for data that are integrated, and whose total must not depend on where the points fall.</summary>
    public RoughCells? Rough { get; set; }

    public PointLoop Loop => loop;

    public bool DependsOnTemperature => formula.DependsOnTemperature;

    /// <summary>Counts the times that the values have been written.</summary>
    public int Version { get; private set; }

    /// <param name="state">One member's state, if the formula uses the temperature.</param>
    public CellData At(int block, double time, Block state = default)
    {
        (int, double, int) wanted = formula.Stamp(block, time);
        if (held == wanted && !DependsOnTemperature)
            return Data;
        held = null;
        for (int lane = 0; lane < Data.Members; lane++)
        {
            loop.Run(new Store(this, lane), members.Member(block, lane), time, state);
            Rough?.Projection.Pose(members.Member(block, lane), time);
            for (int slot = Rough?.Next(0) ?? -1; slot >= 0; slot = Rough!.Next(slot + 1))
                Take(Rough!.Projection, slot, lane);
        }
        held = wanted;
        Version++;
        return Data;
    }

    private void Take(Projection projection, int slot, int lane)
    {
        Span<double> batch = Data.Batch(slot / Simd.Doubles, lane);
        int points = loop.Sampler.Rule.Count;
        for (int i = 0; i < Data.Count; i++)
            batch[i * Simd.Doubles + slot % Simd.Doubles] = projection.Value(i / points, i % points);
    }

    private readonly struct Store(PointData owner, int lane) : IPointWork
    {
        public void Use(int worker, int firstBatch, int batches, Span<double> values, Span<double> scratch)
        {
            int length = owner.loop.Sampler.Length, group = owner.group, run = group == 1 ? length : Simd.Doubles;
            for (int output = 0; output < owner.formula.Outputs; output++)
            {
                int start = output / group * group * length + output % group * run;
                for (int i = 0; i < batches; i++)
                {
                    Span<double> source = values.Slice((output * batches + i) * length, length);
                    Span<double> target = owner.Data.Batch(firstBatch + i, lane)[start..];
                    for (int j = 0; j < length; j += run)
                        source.Slice(j, run).CopyTo(target[(j * group)..]);
                }
            }
        }
    }
}
