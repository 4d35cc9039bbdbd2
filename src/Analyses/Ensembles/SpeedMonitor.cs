namespace Plume.Analyses;

/// <summary>
/// Monitors an ensemble for speeds that nothing drives. Its explicit convection can make them by itself, while the
/// temperature stays calm.
/// </summary>
/// <param name="bounded">Whether the problem has no body force and no viscosity of its own.</param>
internal sealed class SpeedMonitor(IDiscreteProblem problem, bool bounded)
{
    /// <summary>
    /// A judgement: the multiple of the initial, wall and buoyant speeds that counts as blowing up. A nozzle may give
    /// much of it.
    /// </summary>
    private const double Divergent = 300;

    /// <summary>With a body force or a viscosity of any size, only this does.</summary>
    private const double Absurd = 1e15;

    /// <summary>
    /// A creeping flow stays below this speed for each unit of Ra and temperature, and inertia only slows it.
    /// </summary>
    private readonly double buoyantSpeed = 0.1 * Math.Pow(problem.Sizes.Diagonal, 2);

    private double driven;

    public void AllowInitial(Solution start)
    {
        foreach (Block state in start.Blocks)
            driven = Math.Max(driven, Interval.Of(problem.Layout.Slice(state, Part.Velocity).Span).Magnitude);
    }

    /// <summary>The fastest member, if it has blown up.</summary>
    public int? Inspect(Solution solution)
    {
        for (int member = problem.Members.First; problem.Members.Owns(member); member++)
            driven = Math.Max(driven, problem.BoundaryValues.LargestSpeed(member, solution.Time));
        double fastest = 0;
        int fastestBlock = 0;
        for (int block = 0; block < solution.Blocks.Length; block++)
        {
            driven = Math.Max(
                driven, buoyantSpeed * problem.Coefficients.MaxRayleigh
                    * Interval.Of(problem.Layout.Heat(solution.Blocks[block]).Span).Magnitude);
            double speed = Interval.Of(problem.Layout.Slice(solution.Blocks[block], Part.Velocity).Span).Magnitude;
            if (speed > fastest)
            {
                fastest = speed;
                fastestBlock = block;
            }
        }
        driven = problem.Members.Ranks.Max(driven);
        if (fastest <= (bounded && driven > 0 ? Divergent * driven : Absurd))
            return problem.Members.Ranks.Any(null);
        Span<double> velocities = problem.Layout.Slice(solution.Blocks[fastestBlock], Part.Velocity).Span;
        int lane = TensorPrimitives.IndexOfMaxMagnitude(velocities) % problem.Members.Width;
        return problem.Members.Ranks.Any(problem.Members.Member(fastestBlock, lane));
    }

    public void Serialize(StateArchive archive) => driven = archive.Serialize("driven_speed", driven);
}
