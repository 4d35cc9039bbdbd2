namespace Plume.Analyses;

/// <summary>
/// The last steady states along a change of one parameter, which predict the next as past steps do in time.
/// </summary>
internal sealed class SolutionPath(IDiscreteProblem problem)
{
    /// <summary>A cubic. On cavity sweeps a parabola costs 10% more Newton iterations.</summary>
    private const int MaxStates = 4;

    /// <summary>A judgement: a step may double, with a margin for rounding.</summary>
    private const double MaxGrowth = 2.1;

    /// <summary>Newest first.</summary>
    private readonly List<(Block State, double[] Parameters)> answers = [];

    public void Add(Block state)
    {
        Block copy = answers.Count < MaxStates ? problem.NewState() : answers[^1].State;
        if (answers.Count == MaxStates)
            answers.RemoveAt(MaxStates - 1);
        problem.Math.Copy(copy, state);
        answers.Insert(0, (copy, Parameters()));
    }

    /// <summary>The flow has gone to another branch.</summary>
    public void Clear() => answers.ForEach(answer => Array.Fill(answer.Parameters, double.NaN));

    /// <summary>False unless at least three answers lead up to the present parameters.</summary>
    public bool TryExtrapolate(Block target)
    {
        double[] now = Parameters();
        int[] Changed(double[] then) => [.. Enumerable.Range(0, now.Length).Where(i => then[i] != now[i])];
        if (answers.Count == 0 || Changed(answers[0].Parameters) is not [int moving])
            return false;
        double[] values = [now[moving], .. answers.Select(answer => answer.Parameters)
            .TakeWhile(then => Changed(then) is [int only] && only == moving).Select(then => then[moving])];
        // Flows tend to follow powers of their parameters.
        double[] places = Array.TrueForAll(values, value => value > 0) ? Array.ConvertAll(values, Math.Log) : values;
        double step = places[0] - places[1];
        int count = 1;
        while (count + 1 < places.Length && step / (places[count] - places[count + 1]) is > 0 and < MaxGrowth)
            count++;
        if (count < 3)
            return false;
        int[] ages = [.. Enumerable.Range(1, count)];
        PerMember Weight(int age) => ages.Where(other => other != age)
            .Aggregate(1.0, (weight, other) => weight * (places[0] - places[other]) / (places[age] - places[other]));
        problem.Math.Combine(target, [.. answers.Take(count).Select(answer => answer.State)], [.. ages.Select(Weight)]);
        return true;
    }

    /// <summary>The scales of a case in SI follow its other parameters, so they are left out.</summary>
    private double[] Parameters() =>
        [.. problem.Members.Stated.Where(pair => !Scaling.IsScale(pair.Key)).Select(pair => pair.Value)];
}
