namespace Plume.Simulation;

/// <summary>Judges the last state of a run that has reached its end.</summary>
internal sealed class ResultChecks(Computation run, ScaledProblem statement, WarningLog warnings)
{
    /// <summary>A judgement: a heat balance that leaves more than this over points to a coarse mesh.</summary>
    private const double DoubtfulImbalance = 0.02;

    private readonly Engine engine = run.Engine;
    private readonly Problem problem = run.Problem;

    public void Warn(RunStatus status, WorkBudget? budget)
    {
        // A mesh that adapts has had its say, and an exact solution shows the errors themselves.
        if (engine.Analysis.Bars is not { Worst: not double.NaN } bars)
            engine.Outputs.CheckResolution();
        else if (problem is { Accuracy: null, Exact: null })
            bars.WarnOfDoubts(warnings);
        engine.CheckRegime(status);
        if (budget?.Residual is > 0 and double left)
        {
            warnings.Warn(
                "Steps ran out of their iterations, and were left with relative errors of up to "
                    + $"{Formatted.Number(left, 1)} each.");
        }

        Gather(run.Ranks);
        double gravity = statement.UnitsOf(1, run.Time).Scales?.ReportedGravity ?? 0;
        foreach ((Temperatures found, double across) in statement.Checks is null ? [] : engine.Outputs.FluidOfMembers())
            statement.Checks!.OfFluid((found.Least, found.Mean, found.Most), across, gravity);
        WarnOfImbalance(run.Members);
    }

    private void WarnOfImbalance(MemberParameters members)
    {
        HeatBalance balance = engine.Outputs.Balance;
        int worst = balance.MemberImbalances.Index().MaxBy(member => Math.Abs(member.Item)).Index;
        double imbalance = Math.Abs(members.Count == 1 ? balance.Imbalance : balance.MemberImbalances[worst]);
        if (imbalance > DoubtfulImbalance)
        {
            warnings.Warn(
                $"The heat balance{(members.Count == 1 ? "" : $" of {members.Describe(worst)}")} leaves "
                + $"{Formatted.Percent(imbalance)} over, so the heat flows are no better. "
                + (problem.Method.Form == Form.Plain && problem.Method.Element != ElementFamily.Compact4
                    ? "Remove method.form, or refine the mesh."
                    : $"Refine the mesh{(problem.Time?.Step is null ? "" : ", or shorten the step")}."));
        }
    }

    /// <summary>Gives every rank the warnings of all.</summary>
    private void Gather(Ranks ranks)
    {
        for (int rank = 0; rank < ranks.Count && ranks.Count > 1; rank++)
        {
            string all = ranks.Broadcast(string.Join('\0', warnings.All), rank);
            Array.ForEach(all.Split('\0', StringSplitOptions.RemoveEmptyEntries), warnings.Warn);
        }
    }
}
