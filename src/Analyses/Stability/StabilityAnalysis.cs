using System.Numerics;
using Plume.Problems;

namespace Plume.Analyses;

/// <summary>The rightmost eigenvalue of a steady state.</summary>
/// <param name="IsStable">Null if the search could not tell.</param>
/// <param name="Frequency">In cycles per unit of time.</param>
internal readonly record struct Stability(bool? IsStable, double GrowthRate, double Frequency)
{
    public static Stability Unknown => new(null, double.NaN, double.NaN);
}

/// <summary>
/// Tests steady states for stability. It starts on the coarsest mesh that can hold the modes, and goes on to finer ones
/// unless all of those clearly decay.
/// </summary>
internal sealed class StabilityAnalysis(IDiscreteProblem problem)
{
    /// <summary>
    /// A mesh holds the modes if its cells are at most so many boundary layers thick and this part of the fluid's size,
    /// or if the whole fluid is thinner than so many layers. In cavities, coarser meshes had modes of their own.
    /// </summary>
    private const double LayersPerCell = 7, LargestCell = 0.45, Diffusive = 6;

    /// <summary>
    /// On that mesh, a mode clearly decays by this part of its frequency, and by this part of the rate of diffusion.
    /// Each finer mesh needs a quarter of the margin, though its error is a sixteenth.
    /// </summary>
    private const double ClearDamping = 0.04, ClearDecay = 0.5, Refinement = 4;

    /// <summary>
    /// A mesh that a finer one stands behind may speak for it with so many times that margin, if it fits rolls. One
    /// that was made by coarsening must also have cells within the second factor of the finer one's.
    /// </summary>
    private const double Caution = 2, NearCell = 1.6;

    /// <summary>Growth at this part of the rate of diffusion is the mesh's push on a pattern that can slide.</summary>
    private const double Neutral = 1e-3;

    /// <summary>The reductions of the solves, and the accuracies of the rate, in a first and a thorough look.</summary>
    private const double RoughSolve = 1e-3, FineSolve = 1e-5, RoughRate = 0.03, FineRate = 0.003;

    /// <summary>Without radiation, what fresh factors leave over is rounding, which hardly moves a rate.</summary>
    private const double RoundedSolve = 1e-2;

    /// <summary>A mode has less than this over √unknowns of a random start once in a thousand.</summary>
    private const double LeastPart = 1e-3;

    /// <summary>The work of a search grows with the unknowns and the square of its steps.</summary>
    private const double MaxWork = 2e10, MinBound = 500, MaxBound = 1200;

    /// <summary>The unknowns up to which a finer mesh is worth its time and memory.</summary>
    private const int MaxRefined2D = 100_000, MaxRefined3D = 25_000;

    private readonly Level finest = new(problem);

    /// <summary>That of the last test, if it grows. It is about as large as the state.</summary>
    public Block Mode => finest.Mode;

    /// <summary>Rolls in a gap are about as long as the fluid's size.</summary>
    public bool FitsRolls => problem.Sizes.MeanCell.Value <= LargestCell * problem.Sizes.Length;

    /// <summary>The rate at which the slowest material evens out.</summary>
    private double Diffusion => 1 / problem.Coefficients.DiffusionTime(problem.Sizes.Length, solids: true);

    /// <param name="own">The member's place among this rank's.</param>
    public Stability Of(Block state, int own)
    {
        using Profile.Scope timed = problem.Workspace.Profile.In(RunPhase.Stability);
        FlowRates rates = RatesOf(state, own);
        Stability found = OnOwnMeshes(state, own, rates);
        if (Holds(problem, rates) || (found.IsStable is true && (FitsRolls || !MayHaveRolls(state, rates))))
            return found;

        // Only this mesh's own mode can be followed on it, and only if its cells can hold a roll.
        Stability finer = OnFinerMesh(state, own) ?? Stability.Unknown;
        return finer.IsStable is true ? finer
            : found.IsStable is false && FitsRolls ? found
            : finer with { IsStable = null };
    }

    /// <summary>
    /// A first look, on a mesh that a finer one will replace. Null unless the state is so clearly stable that the finer
    /// one needs no test.
    /// </summary>
    public Stability? Foresee(Block state, int own)
    {
        using Profile.Scope timed = problem.Workspace.Profile.In(RunPhase.Stability);
        FlowRates rates = RatesOf(state, own);
        if (!FitsRolls && !Holds(problem, rates))
            return null;
        List<Level> levels = Levels(state, rates);
        for (int i = levels.Count - 1; i >= 0 && !levels[i].Problem.System(Part.Coupled).IsIterative; i--)
        {
            Spectrum spectrum = levels[i].Search(i > 0 ? levels[i].State : state, own, rates, isThorough: false);
            if (spectrum.Values is [Complex first, ..]
                && IsClear(spectrum, Caution * Margin(levels, i, rates)))
            {
                return new(true, first.Real, Math.Abs(first.Imaginary) / Math.Tau);
            }
        }
        return null;
    }

    /// <summary>
    /// Writes what takes a state away: the last test's mode, at about a third of the size to which it will grow, and a
    /// little noise, which breaks any symmetry that is left.
    /// </summary>
    /// <param name="growthRate">NaN for the noise alone.</param>
    public void Disturb(Block state, int own, double growthRate, Block disturbance)
    {
        const double Noise = 1e-3, Least = 0.01, Most = 0.1;
        FlowRates rates = RatesOf(state, own);
        double size = growthRate > 0 ? Math.Clamp(0.3 * Math.Sqrt(growthRate / rates.Shift), Least, Most) : 0;
        problem.Math.Combine(disturbance, [Mode], [size]);
        problem.Patterns.AddNoise(disturbance, Noise * rates.Sizes.Temperature);
    }

    public FlowRates RatesOf(Block state, int own) =>
        FlowRates.Of(problem, state, problem.Coefficients.Rayleigh[problem.Members.Member(own, 0)]);

    /// <summary>
    /// Whether a fluid rests so near the onset of convection, within about 7%, that a finer mesh may find it moving.
    /// </summary>
    public bool BarelyRests(Block state, int own, Stability found) => found.GrowthRate > -4 * Diffusion
        && problem.Sizes.HasFluid && RatesOf(state, own).Reynolds < 1 && problem.Patterns.IsTopHeavy(state);

    /// <summary>Whether the mesh is fine enough for the motions of a flow.</summary>
    public bool Resolves(Block state, int own) => Holds(problem, RatesOf(state, own));

    private bool Holds(IDiscreteProblem mesh, FlowRates rates)
    {
        double cell = mesh.Sizes.MeanCell.Value, length = problem.Sizes.Length;
        return rates.WaveNumber * length < Diffusive
            || (rates.WaveNumber * cell <= LayersPerCell && cell <= LargestCell * length);
    }

    /// <summary>Whether a coarser mesh is nearly as fine as the problem's own, and fits rolls too.</summary>
    private bool IsNear(IDiscreteProblem mesh) => mesh.Sizes.MeanCell.Value
        <= Math.Min(NearCell * problem.Sizes.MeanCell.Value, LargestCell * problem.Sizes.Length);

    /// <summary>
    /// Between free-slip plates, rolls start at 8.5 layers. In an upright gap they start at a Reynolds number of 126.
    /// </summary>
    private bool MayHaveRolls(Block state, FlowRates rates) =>
        rates.Reynolds > 100 || (rates.WaveNumber * problem.Sizes.Length > 8 && problem.Patterns.IsTopHeavy(state));

    /// <summary>A mesh that serves for the steady state may have modes that no real flow has, or lack some.</summary>
    private Stability? OnFinerMesh(Block state, int own)
    {
        const double Tolerance = 1e-3;
        if (problem.Unknowns > (problem.Layout.Dimension == 2 ? MaxRefined2D : MaxRefined3D))
            return null;
        using Arena arena = new();
        try
        {
            (IDiscreteProblem finer, Block refined) = problem.Refine(state, problem.Workspace.With(arena));
            CoupledEquations equations = new(finer) { Own = own };
            equations.ImposeBoundaryValues(refined);
            finer.BoundaryValues.RemovePressureLevels(refined);
            finer.Patterns.Pin(refined);
            return new Newton(finer.Math, arena, refined.Rows).Solve(equations, refined, Tolerance, 10).Converged
                ? new StabilityAnalysis(finer).Of(refined, own)
                : null;
        }
        catch (Exception error) when (error is SolveException or InputException or InsufficientMemoryException)
        {
            return null;
        }
    }

    private Stability OnOwnMeshes(Block state, int own, FlowRates rates)
    {
        List<Level> levels = Levels(state, rates);
        Spectrum spectrum;
        for (int i = levels.Count - 1; ; i--)
        {
            bool isThorough = i < 0 || (i == 0 && levels.Count > 1 && Holds(levels[1].Problem, rates));
            spectrum = i > 0
                ? levels[i].Search(levels[i].State, own, rates, isThorough)
                : finest.Search(state, own, rates, isThorough);
            bool isClear = IsClear(spectrum, Margin(levels, i, rates));
            if (isThorough || isClear || (i == 0 && !Holds(problem, rates) && spectrum.Values is [{ Real: > 0 }, ..]))
                break;
        }

        // Multigrid shares the coarse meshes' systems.
        if (problem.System(Part.Coupled).IsIterative)
            problem.System(Part.Coupled).Invalidate();

        // Without buoyancy, motion or a source of T, there is nothing for a disturbance to feed on.
        bool? otherwise = rates.WaveNumber == 0 && !problem.Statement.HasFeedback() ? true : null;
        if (spectrum.Values is not [Complex first, ..])
            return Stability.Unknown with { IsStable = otherwise };
        bool isStable = first.Real <= Neutral * Diffusion;
        return new(
            otherwise ?? (spectrum.IsCertain ? isStable : null), first.Real, Math.Abs(first.Imaginary) / Math.Tau);
    }

    /// <summary>The margin on a level. It shrinks from the coarsest that holds the modes.</summary>
    private double Margin(List<Level> levels, int level, FlowRates rates) =>
        level > 0 && !Holds(levels[level].Problem, rates) ? Caution
        : Math.Pow(Refinement, level - Math.Max(levels.FindLastIndex(own => Holds(own.Problem, rates)), 0));

    private bool IsClear(Spectrum spectrum, double margin) => spectrum.IsCertain && spectrum.Values.All(value =>
        -value.Real > margin * Math.Max(ClearDamping * Math.Abs(value.Imaginary), ClearDecay * Diffusion));

    /// <summary>The meshes that can stand for the problem's own, from the finest, each with the state.</summary>
    private List<Level> Levels(Block state, FlowRates rates)
    {
        List<Level> levels = [finest];
        while (levels[^1].Problem.Coarser is { } coarser
            && (Holds(coarser.Problem, rates) || IsNear(coarser.Problem)))
        {
            Level coarse = levels[^1].Coarse ??= new(coarser.Problem);
            coarser.Coarsen(state, coarse.State);
            state = coarse.State;
            levels.Add(coarse);
        }

        return levels;
    }

    private sealed class Level(IDiscreteProblem problem)
    {
        private readonly Block start = problem.NewState(), scratch = problem.NewState();

        public IDiscreteProblem Problem => problem;

        public Block State { get; } = problem.NewState();

        public Block Mode { get; } = problem.NewState();

        public Level? Coarse { get; set; }

        private Disturbances Disturbances => field ??= new(problem);

        public Spectrum Search(Block state, int own, FlowRates rates, bool isThorough)
        {
            Disturbances.About(state, own, rates.Sizes);
            Disturbances.Reduction = isThorough ? FineSolve
                : problem.System(Part.Coupled).IsIterative || problem.Statement.HasEmissivities
                ? RoughSolve : RoundedSolve;
            Span<double> noise = start.Span, weights = Disturbances.Weights.Span;
            SeededRandom random = new(0, "disturbance");
            for (int row = 0; row < noise.Length; row++)
                noise[row] = weights[row] > 0 ? (random.Next() - 0.5) / Math.Sqrt(weights[row]) : 0;

            // The basis may take a third of the machine's memory.
            double bytes = sizeof(double) * noise.Length;
            double most = isThorough ? Math.Clamp(Math.Sqrt(MaxWork / noise.Length), MinBound, MaxBound) : MinBound;
            int steps = (int)Math.Min(most, MachineMemory.Bytes / 3 / bytes);
            ModeGoal goal = new(
                rates.Shift, rates.Reach, LeastPart / Math.Sqrt(problem.Unknowns), isThorough ? FineRate : RoughRate,
                steps);
            ILinearSystem system = problem.System(Part.Coupled);
            try
            {
                ModeSearch search = new(Disturbances, scratch, problem.Math);
                return system.InOneRound(() => search.Find(goal, start, Mode));
            }
            catch (SolveException)
            {
                return new([], IsCertain: false);
            }
            finally
            {
                system.Invalidate();
            }
        }
    }
}
