using Plume.Analyses;
using Plume.Discrete;
using Plume.Problems;
using Plume.Tests.Simulation;

namespace Plume.Tests.Analyses;

/// <summary>The march and its settling rule, on a stepper that only reports a change. The natural time is 1.</summary>
public sealed class SettlingTests
{
    [Theory]
    [InlineData(1, 200_000)]
    [InlineData(1.0 / 256, 20 * 100 * 256 + 1)]
    public void AFlowThatKeepsChangingIsGivenUpAfterEnoughStepsAndTime(double step, long steps)
    {
        Scripted stepper = new(step, time => 1e-3);

        SolveException failure = Assert.Throws<SolveException>(() => March(stepper));

        Assert.Contains("has not become steady", failure.Message, StringComparison.Ordinal);
        Assert.Equal(steps, stepper.Steps);
    }

    [Fact]
    public void ASlowDecayIsWaitedForHoweverManyStepsItTakes()
    {
        Scripted stepper = new(0.125, time => Math.Exp(-time / 4000));

        Assert.Equal(RunStatus.Converged, March(stepper));
        Assert.Equal(4000 * Math.Log(1e6), stepper.Time, 0.125);
    }

    private static RunStatus March(Scripted stepper)
    {
        Problem problem = Cases.Parse(Cases.Cavity, "time={step=1,until_steady=1e-6,control='fixed'}");
        WarningLog warnings = new();
        Settling settling = new(problem, problem.Time!, new(problem, new(problem)), naturalTime: 1, warnings);
        return new TimeMarch(stepper, problem.Time!, settling, warnings).Run(() => { });
    }

    private sealed class Scripted(double size, Func<double, double> changeAt) : ITimeStepper
    {
        public double Time { get; private set; }

        public long Steps { get; private set; }

        public double Step => size;

        public double Propose() => size;

        public void TryStep(double step, double time)
        {
            Time = time;
            Steps++;
        }

        public StateChange Change() => new(changeAt(Time), 1, size);

        public void Serialize(StateArchive archive) => throw new NotSupportedException();

        public void Begin()
        {
        }

        public void Conclude()
        {
        }
    }
}
