using Plume.Analyses;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Analyses;

public sealed class TimeAverageTests
{
    [Fact]
    public void UnevenStepsGiveTheMeanAndSpreadOfASine()
    {
        TimeAverage average = new(1, from: 2);
        Random random = new(1);
        for (double time = 0; time < 300; time += 0.1 * random.NextDouble())
            average.Add(time, [1e6 + Math.Sin(3 * time)]);

        double mean = (Math.Cos(6) - Math.Cos(3 * average.To)) / (3 * (average.To - 2));
        Assert.Equal(2, average.From);
        Assert.Equal(1e6 + mean, average.Mean(0), 2e-4);
        Assert.Equal(Math.Sqrt(0.5), average.Std(0), 1e-3);
        Assert.InRange(average.Error(0), Math.Abs(mean), 0.01);
    }

    /// <summary>The samples' own spread over the root of their number would cover a quarter of these.</summary>
    [Fact]
    public void TheErrorCoversACorrelatedSignalNineteenTimesInTwenty()
    {
        Random random = new(2);
        int covered = Enumerable.Range(0, 400).Count(_ =>
        {
            TimeAverage average = new(1, from: 100);
            double value = 0;
            for (int time = 0; time < 3000; time++)
                average.Add(time, [value = 0.95 * value + random.NextDouble() - 0.5]);
            return Math.Abs(average.Mean(0)) < average.Error(0);
        });

        // Three standard deviations of the count.
        Assert.InRange(covered, 367, 393);
    }

    [Fact]
    public void ARunAveragesFromTheGivenTimeInItsUnits()
    {
        Outcome outcome = Run("""
            fluid.name = "air"
            mesh = { size = [0.01, 0.01], cells = [3, 3] }
            physics.gravity = [0, 0]
            boundary.left.heat_flux = "10 + 4*sin(2*pi*t/20)"
            boundary.right.temperature = 20
            probes.a = [0, 0.005]
            time = { end = 230, average_from = 30 }
            """);

        Assert.Equal(30, outcome["average.from"], 1e-9);
        Assert.Equal(230, outcome["average.to"], 1e-9);
        AssertNear(0.1, outcome["average.boundaries.left.heat_flow.mean"], 1e-3);
        AssertNear(0.04 / Math.Sqrt(2), outcome["average.boundaries.left.heat_flow.std"], 5e-3);
        AssertNear(-0.1, outcome["average.boundaries.right.heat_flow.mean"], 1e-3);
        AssertNear(10 * 0.01 / 0.0256, outcome["average.probes.a.temperature.mean"] - 20, 0.01);
    }
}
