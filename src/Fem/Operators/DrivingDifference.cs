namespace Plume.Fem;

/// <summary>
/// The ΔT of a case that heaters drive: the range of the given temperatures, the fluid's mean, and the mean of each
/// heated wall and solid. With a source in the fluid, it is the range of all temperatures.
/// </summary>
internal sealed class DrivingDifference
{
    private readonly ThermalBoundaries thermal;
    private readonly Space space;
    private readonly bool heatsFluid;

    /// <summary>The weights of each mean.</summary>
    private readonly (int Node, double Weight)[][] means;

    public DrivingDifference(Problem problem, Space space, ThermalBoundaries thermal)
    {
        this.thermal = thermal;
        this.space = space;
        Expression[] heating = problem.Heating() ?? [0];
        heatsFluid = space.Domain.FluidSlots == 0 ? heating.Any(source => !source.IsZero) : !heating[0].IsZero;
        IEnumerable<int> bodies = Enumerable.Range(0, heating.Length)
            .Where(material => material == 0 ? space.Domain.FluidSlots > 0 : !heating[material].IsZero);
        means =
        [
            .. bodies.Select(material => Weights.OfMaterial(space, material)),
            .. thermal.Natural.Where(wall => wall.Condition.IsHeater).Select(wall => Weights.OfFaces(wall.Faces)),
        ];
    }

    /// <summary>It allocates nothing.</summary>
    public double Of(Block temperature, int lane, int member, double time)
    {
        Interval range = thermal.Temperatures(member, time);
        foreach ((int Node, double Weight)[] weights in means)
        {
            double mean = Weights.Mean(weights, temperature, lane);
            range = range.Union(new(mean, mean));
        }
        for (int node = 0; node < space.Count && heatsFluid; node++)
            range = range.Union(new(temperature[node, lane], temperature[node, lane]));

        // Below this it is round-off.
        return range.Width > 1e-12 * range.Magnitude ? range.Width : 0;
    }
}
