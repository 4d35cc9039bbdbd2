using System.Numerics.Tensors;
using Plume.Kernels;
using Plume.Simulation.Problems;
using Plume.Simulation.Setup;
using Plume.Simulation.Walls;

namespace Plume.Simulation.Diagnostics;

/// <summary>
/// Watches for temperatures that the data cannot explain. With no source or given flux, the true temperature stays between the
/// least and greatest of its initial, wall and ambient values.
/// </summary>
internal sealed class TemperatureGuard(Model model)
{
    /// <summary>An overshoot worth a warning, as a share of the data's range.</summary>
    private const double Noticeable = 0.01;

    /// <summary>One that ends the run, as a multiple of the same.</summary>
    private const double Hopeless = 10;

    /// <summary>Where sources leave the temperature unbounded, only this counts as blowing up.</summary>
    private const double Absurd = 1e15;

    private readonly bool bounded = model.Sources.Heating is null && model.Thermal.Open.All(wall => wall.IsConvective || wall.IsInsulated);
    private double low = double.PositiveInfinity, high = double.NegativeInfinity, worst, worstTime;

    /// <summary>The error of convection grows with the size of the temperature, so even equal data have some range.</summary>
    private double Range => Math.Max(high - low, 0.1 * Math.Max(Math.Abs(high), Math.Abs(low)));

    public void AllowInitial(Solution start)
    {
        foreach (Block state in start.Blocks)
            Allow(Values(state));
    }

    /// <summary>The member that has blown up, if one has.</summary>
    public int? Inspect(Solution solution)
    {
        AllowWalls(solution.Time);
        double overshoot = 0;
        (double floor, double ceiling) = bounded && Range > 0 ? (low - Hopeless * Range, high + Hopeless * Range) : (-Absurd, Absurd);
        for (int block = 0; block < solution.Blocks.Length; block++)
        {
            Span<double> values = Values(solution.Blocks[block]);
            (double least, double most) = (TensorPrimitives.Min<double>(values), TensorPrimitives.Max<double>(values));
            if (!(least >= floor && most <= ceiling))
                return model.Members.Member(block, values.IndexOf(least >= floor ? most : least) % model.Members.Width);
            overshoot = Math.Max(overshoot, Math.Max(low - least, most - high));
        }
        if (bounded && overshoot > worst)
            (worst, worstTime) = (overshoot, solution.Time);
        return null;
    }

    public void WarnOfOvershoot()
    {
        // Data that grow from nothing are judged by their whole range, not by that of the moment.
        if (Range == 0 || worst <= Noticeable * Math.Max(high - low, 0.01 * Range))
            return;
        model.Log.Warn(
            $"The temperature overshoots the range of its data, {Say.Number(low)} to {Say.Number(high)}, by {Say.Number(worst, 2)}"
            + (model.Problem.Time is null ? "" : $" at t = {Say.Number(worstTime)}")
            + $". Refine or grade the mesh{(model.Problem.Time is null ? "" : ", shorten the step")}"
            + (model.Problem.Method.Stabilization == Stabilization.None ? ", or set method.stabilization = \"supg\"." : "."));
    }

    private void AllowWalls(double time)
    {
        for (int member = 0; member < model.Members.Count && bounded; member++)
        {
            Allow(model.Thermal.Fixed.At(member, time));
            foreach (OpenWall wall in model.Thermal.Open)
            {
                if (!wall.IsConvective)
                    continue;
                wall.Update(member, time);
                Allow(wall.Values);
            }
        }
    }

    private void Allow(ReadOnlySpan<double> values)
    {
        if (!values.IsEmpty)
            (low, high) = (Math.Min(low, TensorPrimitives.Min(values)), Math.Max(high, TensorPrimitives.Max(values)));
    }

    private Span<double> Values(Block state) => model.Temperature(state).Span[..(model.Spaces.Temperature.Count * state.Width)];
}
