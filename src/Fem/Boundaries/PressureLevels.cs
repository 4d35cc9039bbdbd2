namespace Plume.Fem;

/// <summary>
/// In each closed region the equations fix the pressure only up to a constant, and hold only if no net flow enters it.
/// </summary>
internal sealed class PressureLevels
{
    private readonly int[] regions;
    private readonly double[] volumes, weights, sums;

    public PressureLevels(Space pressure, FlowBoundaries flow)
    {
        regions = flow.RegionOfPressure;
        weights = new double[regions.Length];
        pressure.AddIntegrals(weights, _ => 1);
        volumes = [.. flow.Regions.Select(region => region.Sum(node => weights[node]))];
        for (int node = 0; node < weights.Length; node++)
            weights[node] /= volumes[regions[node]];
        sums = new double[volumes.Length * Block.MaxWidth];
    }

    /// <summary>Spreads what interpolation leaves of a net inflow evenly over its region.</summary>
    public void MakeSolvable(Block continuity) => Project(continuity, weighSum: false);

    public void RemoveMeans(Block pressure) => Project(pressure, weighSum: true);

    private void Project(Block field, bool weighSum)
    {
        Span<double> values = field.Span;
        int width = field.Width;
        if (width == 1 && volumes.Length == 1)
        {
            // The loops below would wait for each sum to go through memory.
            values = values[..regions.Length];
            if (weighSum)
                TensorPrimitives.Subtract(values, TensorPrimitives.Dot(values, weights), values);
            else
                TensorPrimitives.MultiplyAdd(weights, -TensorPrimitives.Sum(values), values, values);
            return;
        }
        Array.Clear(sums);
        for (int node = 0; node < regions.Length; node++)
        {
            double weight = weighSum ? weights[node] : 1;
            for (int lane = 0; lane < width; lane++)
                sums[regions[node] * width + lane] += weight * values[node * width + lane];
        }
        for (int node = 0; node < regions.Length; node++)
        {
            double weight = weighSum ? 1 : weights[node];
            for (int lane = 0; lane < width; lane++)
                values[node * width + lane] -= weight * sums[regions[node] * width + lane];
        }
    }
}
