using Plume.Analyses;
using Plume.Discrete;
using Plume.Problems;
using Plume.Tests.Simulation;

namespace Plume.Tests.Analyses;

/// <summary>
/// The march and its settling rule, on a stepper whose state is one number. The natural time is about 0.01.
/// </summary>
public sealed class SettlingTests
{
    private const double Tolerance = 1e-6;

    [Theory]
    [InlineData(1)]
    [InlineData(1e-3)]
    public void AFlowThatKeepsChangingIsGivenUp(double step)
    {
        Scripted stepper = new(step, time => 1e-3 * Math.Sin(time));
        SolveException failure = Assert.Throws<SolveException>(() => March(stepper));
        Assert.Contains("has not become steady", failure.Message, StringComparison.Ordinal);
        Assert.InRange(stepper.Steps, 200_000, 1_000_000);
    }

    [Theory]
    [InlineData(0.125, 4000)]
    [InlineData(1e-4, 1)]
    [InlineData(0.5, 1)]
    public void ADecayIsWaitedForWhateverTheStep(double step, double decay)
    {
        Scripted stepper = new(step, time => Math.Exp(-time / decay));
        Assert.Equal(RunStatus.Converged, March(stepper));
        Assert.InRange(Math.Exp(-stepper.Time / decay), Tolerance / 10, Tolerance);
    }

    [Fact]
    public void ASlowGrowthIsNotTakenForRest()
    {
        Scripted stepper = new(1e-3, time => 1 / (1 + 1e9 * Math.Exp(-time)));
        Assert.Equal(RunStatus.Converged, March(stepper));
        Assert.True(stepper.Time > Math.Log(1e9 / Tolerance));
    }

    private static RunStatus March(Scripted stepper)
    {
        Problem problem = Cases.Parse(Cases.Cavity, $"time={{step=1,until_steady={Tolerance},control='fixed'}}");
        WarningLog warnings = new();
        MemberParameters members = new(problem);
        DataSchedule schedule = new(problem, members);
        Settling settling = new(problem, problem.Time!, new(problem, members), length: 1, schedule, warnings);
        return new TimeMarch(stepper, problem.Time!, settling, schedule, Unit.One, warnings).Run(() => { });
    }

    private sealed class Scripted(double size, Func<double, double> stateAt) : ITimeStepper
    {
        private double noted;

        public double Time { get; private set; }

        public long Steps { get; private set; }

        public double Step => size;

        public double Propose() => size;

        public void TryStep(double step, double time)
        {
            Time = time;
            Steps++;
        }

        public StateChange Change()
        {
            double change = Math.Abs(stateAt(Time) - noted);
            noted = stateAt(Time);
            return new(change, IsNoise: change < 1e-15);
        }

        public void Serialize(StateArchive archive) => throw new NotSupportedException();

        public void SerializeNoted(StateArchive archive) => throw new NotSupportedException();

        public void Begin()
        {
        }

        public void Conclude()
        {
        }
    }
}
