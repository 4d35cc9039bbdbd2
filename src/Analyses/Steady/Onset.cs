namespace Plume.Analyses;

/// <summary>
/// Where a fluid that is heated from below starts to convect, and in what pattern. At that load, a temperature
/// disturbance drives a Stokes flow that convects the conduction profile into the same disturbance: it is an
/// eigenvector of that cycle. The thresholds are judgements: half or twice any leads to the same states in the
/// examples.
/// </summary>
internal sealed class Onset(IDiscreteProblem problem, CoupledEquations equations) : ILinearOperator
{
    /// <summary>A margin for close modes: half as many serve the examples.</summary>
    private const int ArnoldiSteps = 24;

    /// <summary>
    /// A flow that the walls force at this Péclet number by the onset leads smoothly into convection.
    /// </summary>
    private const double StronglyForced = 5;

    private readonly Block conduction = problem.NewState(), mode = problem.NewState();
    private readonly Block weights = problem.NewState(), force = problem.NewState();
    private readonly StateLayout layout = problem.Layout;
    private readonly BlockMath math = problem.Math;
    private FieldScales scales;

    /// <summary>The critical fraction of the Rayleigh number.</summary>
    public double Load { get; private set; }

    /// <summary>Null if no load makes the state unstable, or if continuation will leave it by itself.</summary>
    /// <param name="state">That of conduction, about which the equations are linearised at load 0.</param>
    /// <param name="forced">The flow that it drives, per unit of load.</param>
    /// <param name="peclet">That flow's.</param>
    /// <param name="guess">If it is not empty, its disturbance chooses the pattern.</param>
    public double? Find(Block state, Block forced, double peclet, Block guess)
    {
        // This makes the floor of the velocity's scale 1e-3 Ra, about the Stokes flow of a disturbance as large as T.
        scales = problem.ScalesOf(state, 1e5 * equations.Rayleigh);
        math.Clear(mode);
        math.Copy(conduction, state);
        layout.Heat(weights).Span.Fill(1.0 / layout.NodesOf(Part.Heat));
        if (guess.IsEmpty || !TakePatternOf(guess))
            FindFirstMode(forced);
        return Load > 0 && Load * peclet < StronglyForced ? Load : null;
    }

    /// <summary>The conduction state plus the mode, at an estimate of the amplitude of rolls times a boost.</summary>
    public void Seed(Block state, double load, double boost)
    {
        math.Combine(state, [conduction, mode], [1, boost * Amplitude(load)]);
        Block flow = layout.Slice(state, Part.Flow);
        math.Combine(flow, [flow], [load / Load]);
    }

    public bool IsConvecting(Block state, double load)
    {
        double Speed(Block flow) => Math.Sqrt(problem.Norms(flow, Part.Velocity).Velocity[0]);
        return Speed(state) > 0.2 * Amplitude(load) * Speed(mode);
    }

    /// <summary>One turn of the cycle.</summary>
    public void Apply(Block x, Block y)
    {
        math.Clear(y);
        math.Copy(layout.Heat(y), layout.Heat(x));
        problem.Patterns.ApplyBuoyancy(equations.Own, y, force);
        if (!equations.System.Solve(force, y, scales, 1e-5))
        {
            throw new SolveException(
                "The stability of the motionless state could not be found. Add a [time] table for a transient run.");
        }
    }

    /// <summary>
    /// The root is that of weakly nonlinear theory. The factor is an estimate: twice it costs 50% more iterations.
    /// </summary>
    private double Amplitude(double load)
    {
        double excess = load / Load - 1;
        return 1.1 * scales.Temperature * Math.Sqrt(excess) / (1 + excess);
    }

    /// <summary>A few turns of the cycle smooth it.</summary>
    private bool TakePatternOf(Block guess)
    {
        math.Combine(mode, [guess, conduction], [1, -1]);
        if (math.Dot(mode, mode, weights)[0] < 1e-8 * scales.Temperature * scales.Temperature)
            return false;
        double first = Arnoldi.Rightmost(this, mode, weights, 1, math);
        Load = 1 / Arnoldi.Rightmost(this, mode, weights, 1, math);
        return first * Load > 1e-3 && Load is > 0 and < 1;
    }

    private void FindFirstMode(Block forced)
    {
        // Any vector will do that no symmetry hides the mode from.
        Span<double> start = layout.Values(mode, layout.TemperatureField);
        for (int node = 0; node < start.Length; node++)
            start[node] = Math.Sin(1e3 * Math.Sqrt(node + 2));
        Load = 1 / Arnoldi.Rightmost(this, mode, weights, ArnoldiSteps, math);
        if (math.Dot(layout.Slice(mode, Part.Velocity), layout.Slice(forced, Part.Velocity))[0] < 0)
            math.Combine(mode, [mode], [-1]);
    }
}
