using System.Diagnostics;
using System.Numerics.Tensors;
using Plume.Kernels;
using Plume.Simulation.Diagnostics;
using Plume.Simulation.Ensembles;
using Plume.Simulation.Problems;
using Plume.Simulation.Results;
using Plume.Simulation.Setup;
using Plume.Simulation.Steady;
using Plume.Simulation.Stepping;
using Plume.Simulation.Systems;

namespace Plume.Simulation;

/// <summary>One problem, set up and ready to run.</summary>
internal sealed class Computation : IDisposable
{
    /// <summary>A heat balance that leaves more than this over points to a coarse mesh.</summary>
    private const double DoubtfulImbalance = 0.02;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Arena arena = new();
    private readonly RunLog log = new();
    private readonly Team team;
    private readonly Readout readout;
    private readonly long memoryBytes;

    /// <exception cref="InputException">The problem is not valid.</exception>
    public Computation(Problem problem, int threads)
    {
        Problem = problem;
        team = new(threads);
        try
        {
            problem = Validate(problem, log);
            TimePlan? plan = problem.Time is { } time ? TimePlan.Of(problem, time, log) : null;
            MemberSet members = Sampling.Members(problem);
            MemoryPlan.CheckCounts(problem, members.Count);
            Model = new(problem, members, team, arena, log);
            Model.Flow.CheckInflow(0, 0);
            (LinearSystems systems, HeatMeter meter) = (new(Model), new(Model));
            Fluctuations? fluctuations = problem.Ensemble is null
                ? null
                : new(Model, gradients: plan?.Control == StepControl.Fluctuation, speeds: plan?.Control == StepControl.Error);
            Solver = plan is null
                ? new SteadySolver(Model, systems, meter)
                : new TransientSolver(Model, systems, meter, plan, fluctuations);
            readout = new(Model, meter, Solver, fluctuations);
            DataReview.Warn(Model);
            memoryBytes = MemoryPlan.CheckReserved(Model, log.IsIterative);
        }
        catch (InsufficientMemoryException error)
        {
            Dispose();
            throw new InputException(
                "mesh", $"the case needs {error.Message}", $"Use fewer cells{(problem.Ensemble is null ? "" : " or members")}.");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The vector path of this process: "avx512", "avx2", "neon", ...</summary>
    public static string Simd => Kernels.Simd.Name;

    public Problem Problem { get; }

    public Model Model { get; }

    public ISolver Solver { get; }

    public int Steps => Solver.Steps;

    public double Time => Solver.Current.Time;

    /// <summary>The headings of <see cref="HistoryRow"/>, starting with "step" and "time".</summary>
    public IReadOnlyList<string> HistoryColumns => readout.Columns;

    /// <summary>The figures of the present state. Reading them allocates nothing.</summary>
    public ReadOnlySpan<double> HistoryRow => readout.Row();

    /// <summary>Validates a problem without solving it.</summary>
    public static CaseReport Check(Problem problem)
    {
        using Computation computation = new(problem, 1);
        Model model = computation.Model;
        TryExpressions(model, computation.Solver.Current);
        return CaseReview.Of(model, computation.memoryBytes);
    }

    /// <summary>Solves to the end. A failure or a cancellation is a status, and leaves the last good state to be read.</summary>
    /// <exception cref="InputException">An expression gives a value that is not allowed. The last good state can be read.</exception>
    public Summary Run(IRunObserver? observer = null, CancellationToken cancellation = default)
    {
        (log.Observer, log.Cancellation) = (observer, cancellation);

        // What the set-up found is worth knowing before a long run, not after it.
        foreach (string warning in log.Warnings)
            observer?.Warn(warning);
        try
        {
            RunStatus status = Solver.Run(() =>
            {
                readout.Record();
                observer?.Reached(this);
            });
            double imbalance = Math.Abs(Solver.Current.Balance.Imbalance);
            if (imbalance > DoubtfulImbalance)
                log.Warn($"The heat balance leaves {Say.Percent(imbalance)} over, so the heat flows are no better. Refine the mesh.");
            return Summarize(status, null);
        }
        catch (SolveException failure)
        {
            return Summarize(RunStatus.Failed, failure.Message);
        }
        catch (OperationCanceledException)
        {
            return Summarize(RunStatus.Interrupted, null);
        }
    }

    /// <summary>The figures of the present state, for a run that an exception has ended.</summary>
    public Summary Summarize(RunStatus status, string? failure) =>
        readout.Summarize(status, failure, new(Simd, team.Size, clock.Elapsed.TotalSeconds, log.LinearIterations, log.Factorizations));

    public FieldSnapshot Fields() => readout.Fields();

    /// <summary>The profiles along lines and walls, and an ensemble's tables.</summary>
    public IReadOnlyList<Table> Tables() => readout.Tables();

    public void Dispose()
    {
        team.Dispose();
        arena.Dispose();
    }

    /// <summary>Evaluates every member's data at the start, so that a value that is not allowed shows without a solve.</summary>
    private static void TryExpressions(Model model, Solution start)
    {
        InitialValues initial = new(model);
        initial.Interpolate(start.Blocks);
        for (int block = 0; block < start.Blocks.Length; block++)
        {
            Block state = start.Blocks[block];
            ReadOnlySpan<double> walls = model.Thermal.Fixed.At(model.Members.Member(block, 0), 0);
            if (initial.Temperature is null && !walls.IsEmpty)
                model.Temperature(state).Span.Fill(TensorPrimitives.Average(walls));
            model.Thermal.Fixed.Impose(model.Temperature(state), block, 0);
            model.Flow.Impose(state, block, 0);
            foreach (Coefficient? source in new[] { model.Sources.Heating, model.Sources.Force, model.Sources.UpField })
                source?.At(block, 0);
            if (initial.Temperature is not null || !walls.IsEmpty || model.Sources.Viscosity is { DependsOnTemperature: false })
                model.UpdateViscosity(state, block, 0);
        }
    }

    /// <summary>Returns the problem without the settings that it does not use.</summary>
    private static Problem Validate(Problem problem, RunLog log)
    {
        string? source = problem.Physics.HeatSource is not null ? "physics.heat_source"
            : problem.Physics.BodyForce is not null ? "physics.body_force"
            : problem.Solids.Where(solid => solid.HeatSource is not null).Select(solid => $"solid.{solid.Name}.heat_source")
                .FirstOrDefault();
        if (problem.Exact is not null && source is not null)
            throw new InputException(source, "cannot be given with [exact], from which all sources are derived", "Remove one of them.");
        if (problem.Method is not { Element: ElementFamily.Mini, TemperatureDegree: not null })
            return problem;
        log.Unused("method.temperature_degree", "MINI's temperature is always linear with a bubble");
        return problem with { Method = problem.Method with { TemperatureDegree = null } };
    }
}
