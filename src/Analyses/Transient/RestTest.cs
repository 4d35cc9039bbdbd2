namespace Plume.Analyses;

/// <summary>Keeps a run in time from ending on an unstable state, which an undisturbed start can reach.</summary>
internal sealed class RestTest(IDiscreteProblem problem, ControlledStepper stepper, StabilityLog log, bool follows)
{
    /// <summary>A flow that comes back so often is held there by its steps.</summary>
    private const int MaxDisturbances = 4;

    private int disturbances;

    /// <summary>Tests the members, and disturbs those that are unstable.</summary>
    public bool Passes()
    {
        MemberSet members = problem.Members;
        bool mayDisturb = follows && disturbances < MaxDisturbances, isDisturbed = false;
        members.Ranks.Together(() => isDisturbed = TestOwn(mayDisturb));
        log.Gather();
        if (members.Ranks.Max(isDisturbed ? 1 : 0) > 0)
        {
            disturbances++;
            stepper.Disturbed();
            return false;
        }

        disturbances = 0;
        log.WarnOfDoubts(follows
            ? "The run came back to it whenever it was disturbed: shorten time.step, or leave it out."
            : "Set solver.unstable = \"follow\" to go on from it.");
        return true;
    }

    private bool TestOwn(bool mayDisturb)
    {
        Problem stated = problem.Statement;
        using Arena arena = new();
        IDiscreteProblem steady = problem.Variant(
            stated.FrozenAt(stepper.Time) with
            {
                Time = null,
                Ensemble = stated.Ensemble is { } ensemble
                    ? ensemble with { Members = problem.Members.Count, Breeding = null }
                    : null,
            },
            problem.Members.Ranks, problem.Workspace.With(arena));
        StabilityAnalysis analysis = new(steady);
        Block state = steady.NewState(), disturbance = steady.NewState();
        bool isDisturbed = false;
        for (int own = 0; own < problem.Members.Own; own++)
        {
            problem.Members.TakeOwn(stepper.Current.Blocks, own, state);
            Stability found = analysis.Of(state, own);
            ref Fate fate = ref log[problem.Members.First + own];
            fate = fate with { Course = fate.First.IsStable is null ? Course.Kept : Course.Moved, Last = found };
            if (found.IsStable is not false)
                continue;
            log.KeepMode(analysis.Mode);
            if (!mayDisturb)
                continue;
            fate = new(Course.Moving, Stability.Unknown, fate.First.IsStable is null ? found : fate.First);
            analysis.Disturb(state, own, found.GrowthRate, disturbance);
            stepper.Disturb(problem.Members.First + own, disturbance);
            isDisturbed = true;
        }

        return isDisturbed;
    }
}
