using System.Numerics.Tensors;
using Plume.Kernels;
using Plume.Simulation.Setup;
using Plume.Simulation.Walls;

namespace Plume.Simulation.Diagnostics;

/// <summary>Holds every member's finite element temperature against a <see cref="TemperatureRange"/>.</summary>
internal sealed class TemperatureGuard(Model model)
{
    private readonly TemperatureRange range = new(
        model.Problem, model.Log, model.Sources.Heating is null && model.Thermal.Open.All(wall => wall.IsConvective || wall.IsInsulated));

    public void AllowInitial(Solution start)
    {
        foreach (Block state in start.Blocks)
            range.Allow(Values(state));
    }

    /// <summary>The member that has blown up, if one has.</summary>
    public int? Inspect(Solution solution)
    {
        AllowWalls(solution.Time);
        for (int block = 0; block < solution.Blocks.Length; block++)
        {
            Span<double> values = Values(solution.Blocks[block]);
            (double least, double most) = (TensorPrimitives.Min<double>(values), TensorPrimitives.Max<double>(values));
            if (!range.Admits(least, most, solution.Time))
            {
                int worst = values.IndexOf(range.Admits(least, least, solution.Time) ? most : least);
                return model.Members.Member(block, worst % model.Members.Width);
            }
        }
        return null;
    }

    public void WarnOfOvershoot() => range.WarnOfOvershoot();

    private void AllowWalls(double time)
    {
        for (int member = 0; member < model.Members.Count && range.IsBounded; member++)
        {
            range.Allow(model.Thermal.Fixed.At(member, time));
            foreach (OpenWall wall in model.Thermal.Open)
            {
                if (!wall.IsConvective)
                    continue;
                wall.Update(member, time);
                range.Allow(wall.Values);
            }
        }
    }

    private Span<double> Values(Block state) => model.Temperature(state).Span[..(model.Spaces.Temperature.Count * state.Width)];
}
