namespace Plume.Problems;

/// <summary>
/// Gives each member its parameters. Random values form a Latin hypercube: one from each of as many equally likely
/// strata.
/// </summary>
internal static class Sampling
{
    public static int Count(Problem problem)
    {
        EnsembleSettings ensemble = problem.Ensemble ?? new() { Members = 1 };
        int count = ensemble.Members
            ?? ensemble.Vary.OfType<ListVariation>().FirstOrDefault()?.Values.Length ?? (ensemble.Breeding is null
                ? throw new InputException(
                    "ensemble", "does not say how many members it has", "Give members, such as members = 16.")
                : 2);
        if (ensemble.Breeding is not null && count % 2 != 0)
        {
            throw new InputException(
                "ensemble.members", $"is {count}, but bred vectors come in positive and negative pairs",
                "Give an even number.");
        }

        if (ensemble.Breeding is not null && problem.Time is null)
        {
            throw new InputException(
                "ensemble.perturbation", "perturbs initial values, which a steady case does not have",
                "Add a [time] table, or remove it.");
        }

        return count;
    }

    /// <summary>Each varied parameter's value in every member.</summary>
    public static Dictionary<string, double[]> Draw(Problem problem, int count)
    {
        Dictionary<string, double[]> varied = [];
        foreach (Variation variation in problem.Ensemble?.Vary ?? [])
        {
            string key = $"ensemble.vary.{variation.Parameter}";
            if (Spelling.Matches(variation.Parameter, problem.Parameters.Keys) is not [string name])
            {
                throw new InputException(key, "is not in [parameters]", problem.Parameters.Count > 0
                    ? Spelling.Suggest(variation.Parameter, problem.Parameters.Keys)
                    : "Define it there, and use it in the expression that is uncertain.");
            }
            if (variation is ListVariation list && list.Values.Length != count)
            {
                throw new InputException(
                    key, $"lists {list.Values.Length} values for {count} members", "Give one value for each member.");
            }
            if (!varied.TryAdd(name, Values(variation, count, new(problem.Ensemble!.Seed, name))))
                throw new InputException(key, $"varies '{name}' a second time", "Remove one of them.");
        }
        return varied;
    }

    /// <summary>
    /// The x at which the standard normal distribution reaches a probability, by Newton's method on Marsaglia's series.
    /// </summary>
    public static double NormalQuantile(double probability)
    {
        double x = 0;
        for (int iteration = 0; iteration < 40; iteration++)
        {
            double density = Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI), series = 0;
            for (double term = x, n = 3; Math.Abs(term) > 1e-18 * Math.Abs(series); term *= x * x / n, n += 2)
                series += term;
            x -= series + (0.5 - probability) / density;
        }
        return x;
    }

    private static double[] Values(Variation variation, int count, SeededRandom random) => variation switch
    {
        ListVariation list => list.Values,
        RangeVariation range =>
            [.. Enumerable.Range(0, count)
                .Select(i => double.Lerp(range.From, range.To, count == 1 ? 0 : (double)i / (count - 1)))],
        UniformVariation uniform =>
            Array.ConvertAll(Strata(count, random), probability => double.Lerp(uniform.Low, uniform.High, probability)),
        NormalVariation normal => Array.ConvertAll(
            Strata(count, random), probability => normal.Mean + normal.Deviation * NormalQuantile(probability)),
        _ => throw new ArgumentOutOfRangeException(nameof(variation)),
    };

    private static double[] Strata(int count, SeededRandom random)
    {
        double[] probabilities =
            [.. Enumerable.Range(0, count).Select(i => Math.Clamp((i + random.Next()) / count, 1e-10, 1 - 1e-10))];
        Array.Sort(Array.ConvertAll(probabilities, _ => random.Next()), probabilities);
        return probabilities;
    }
}

/// <summary>
/// SplitMix64 (Steele, Lea and Flood 2014), so that a seed means the same in every version and on every machine.
/// Each name has its own stream: adding a parameter leaves the others' values alone.
/// </summary>
internal sealed class SeededRandom
{
    private ulong state;

    public SeededRandom(long seed, string name)
    {
        state = (ulong)seed;
        foreach (char letter in name)
            state = NextBits() ^ letter;
    }

    /// <summary>Uniform, and strictly between 0 and 1.</summary>
    public double Next() => ((NextBits() >> 12) + 0.5) / (1L << 52);

    private ulong NextBits()
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
