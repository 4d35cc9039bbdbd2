using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;
using Plume.Simulation.Systems;
using Plume.Solvers;

namespace Plume.Simulation.Steady;

/// <summary>
/// Follows the steady state as the load grows from 0, where the fluid only conducts, to 1. Each stride starts from a power-law
/// prediction, and the next is chosen by how hard Newton's method found it. Pseudo-time steps cross the gaps.
/// </summary>
internal sealed class Continuation
{
    private const double FirstStride = 8, LongestStride = 30, ShortestStride = 1.05;

    /// <summary>Newton's method converges from rest to a flow of about this Péclet and Reynolds number.</summary>
    private const double EasyPeclet = 25;

    /// <summary>A state on the way only has to be a good start for the next.</summary>
    private const double RoughTolerance = 0.05;

    private const int MostStrides = 80, MostRelaxations = 3;

    private readonly Model model;
    private readonly CoupledEquations equations;
    private readonly Newton newton;
    private readonly PseudoTime pseudoTime;
    private readonly Phase phase;
    private readonly Block trial, tangent, residual;

    public Continuation(Model model, CoupledEquations equations)
    {
        this.model = model;
        this.equations = equations;
        newton = new(model.Math, model.Arena, model.Spaces.Rows);
        pseudoTime = new(model, equations);
        phase = new(model, equations.System);
        (State, trial, tangent, residual) = (model.NewState(), model.NewState(), model.NewState(), model.NewState());
    }

    /// <summary>The steady state at the load that has been <see cref="Reached"/>.</summary>
    public Block State { get; }

    public double Reached { get; private set; }

    /// <summary>Tries to turn the state into that of the equations' present member.</summary>
    public bool Adapt()
    {
        model.Math.Copy(trial, State);
        return Correct(1).Converged;
    }

    public void FromRest(InitialValues initial)
    {
        bool guessed = initial.Temperature is not null || initial.Velocity is not null;
        Conduct();
        Block guess = guessed ? model.NewState() : default;
        if (guessed)
        {
            model.Math.Copy(guess, State);
            initial.Interpolate([guess], equations.Member);
        }

        FindTangent();
        double peclet = Peclet(tangent);
        Onset? onset = model.Problem.Exact is null ? Onset.Find(model, equations, State, tangent, guess) : null;
        if (onset is not null)
            StartConvecting(onset, Math.Min(1, 2 * onset.Load));
        else if (guessed)
            TryGuess(guess);
        Follow(Math.Min(1, EasyPeclet / peclet));
        phase.WarnOfDrift(equations, State, residual);
    }

    private void Conduct()
    {
        (equations.Load, equations.Sigma, Reached) = (0, 0, 0);
        phase.Release();
        model.Math.Clear(State);

        // The viscosity need only be valid near the solution, so the fluid starts at the walls' mean temperature.
        ReadOnlySpan<double> given = model.Thermal.Fixed.At(equations.Member, 0);
        model.Temperature(State).Span[..model.Spaces.Temperature.Count].Fill(given.IsEmpty ? 0 : given.ToArray().Average());
        equations.ImposeWalls(State);
        equations.System.Invalidate();
        equations.Residual(State, residual);
        equations.Rescale(State);
        if (!equations.SolveLinearized(residual, trial, 1e-4))
            throw new SolveException("The conduction problem could not be solved. Look for extreme conductivities or very thin cells.");
        model.Math.Combine(model.Temperature(State), [model.Temperature(State), model.Temperature(trial)], [1, -1]);
    }

    private void TryGuess(Block guess)
    {
        model.Math.Copy(trial, guess);
        Correct(1);
    }

    private void StartConvecting(Onset onset, double load)
    {
        for (double boost = 1; boost <= 4; boost *= 2)
        {
            onset.Seed(trial, load, boost);
            if (Relax(load, commit: false) && onset.IsConvecting(trial, load) && Correct(load).Converged)
                return;
        }
        throw Failure($"the motionless state is unstable above Ra = {Say.Number(onset.Load * model.Rayleigh[equations.Member])}, and no steady flow was found beyond it");
    }

    private void Follow(double firstLoad)
    {
        double stride = Reached > 0 ? 3 : FirstStride;
        for (int strides = 0, relaxations = 0; Reached < 1; strides++)
        {
            if (strides == MostStrides)
                throw Failure(null);

            // Equal strides reach the end without a short last one.
            double load = Reached == 0 ? firstLoad : Math.Pow(Reached, 1 - 1 / Math.Max(1, Math.Ceiling(-Math.Log(Reached, stride) - 0.1)));
            double taken = load / Reached;
            if (Reached > 0)
                FindTangent();
            Predict(load);
            NewtonResult result = Correct(load);
            if (result.Converged)
            {
                stride = Math.Min(LongestStride, Math.Pow(stride, result.Iterations <= 2 ? 1.4 : result.Iterations <= 4 || load == 1 ? 1 : 0.7));
            }
            else if (Reached == 0)
            {
                firstLoad /= 6;
            }
            else if ((stride = Math.Pow(taken, 0.4)) < ShortestStride)
            {
                // The branch has turned back: the flow must find another by itself.
                model.Math.Copy(trial, State);
                if (++relaxations > MostRelaxations || !Relax(Math.Min(1, 1.3 * Reached), commit: true))
                    throw Failure(null);
                stride = 2;
            }
        }
    }

    /// <summary>The derivative of the state with respect to the load, on which the residual depends linearly.</summary>
    private void FindTangent()
    {
        double change = Reached > 0 ? 1e-3 * Reached : 1e-9;
        (equations.Load, equations.Sigma) = (Reached + change, 0);
        model.Math.Copy(tangent, State);
        equations.ImposeWalls(tangent);
        equations.Residual(tangent, trial);
        equations.Load = Reached;
        equations.Residual(State, residual);
        model.Math.Combine(residual, [trial, residual], [1 / change, -1 / change]);
        equations.Rescale(State);
        if (equations.SolveLinearized(residual, trial, 0.03))
            model.Math.Combine(tangent, [tangent, State, trial], [1 / change, -1 / change, -1]);
        else
            model.Math.Clear(tangent);
    }

    /// <summary>Each field's size is taken to grow as a power of the load, and its shape to change with the logarithm.</summary>
    private void Predict(double load)
    {
        if (Reached == 0)
        {
            model.Math.Copy(trial, State);
            model.Math.Combine(model.Spaces.Slice(trial, Part.Flow), [model.Spaces.Slice(tangent, Part.Flow)], [load]);
            return;
        }
        double logarithm = Math.Log(load / Reached);
        foreach (Part part in (ReadOnlySpan<Part>)[Part.Velocity, Part.Pressure, Part.Heat])
        {
            Block field = model.Spaces.Slice(State, part), slope = model.Spaces.Slice(tangent, part);
            double squares = model.Math.Dot(field, field)[0];
            double power = part == Part.Heat || squares == 0 ? 0 : Math.Clamp(Reached * model.Math.Dot(field, slope)[0] / squares, 0, 1);
            double growth = Math.Exp(power * logarithm);
            model.Math.Combine(model.Spaces.Slice(trial, part), [field, slope], [growth * (1 - power * logarithm), growth * logarithm * Reached]);
        }
    }

    /// <summary>Newton's method from the trial state, which becomes the state if it converges.</summary>
    private NewtonResult Correct(double load)
    {
        (equations.Load, equations.Sigma) = (load, 0);
        equations.ImposeWalls(trial);
        phase.Hold(trial);
        if (load != Reached)
            equations.System.Invalidate();
        NewtonResult result = newton.Solve(equations, trial, load == 1 ? model.Problem.Solver.Tolerance : RoughTolerance, load == 1 ? 20 : 10);
        if (result.Converged)
        {
            model.Math.Copy(State, trial);
            Reached = load;
        }
        return result;
    }

    private bool Relax(double load, bool commit)
    {
        equations.Load = load;
        equations.ImposeWalls(trial);
        phase.Hold(trial);
        return pseudoTime.Relax(trial) && (!commit || Correct(load).Converged);
    }

    private double Peclet(Block state) =>
        Math.Sqrt(model.Norms.Of(state, Part.Velocity).Velocity[0] / model.FluidVolume) * model.Length / Math.Min(1, model.Prandtl);

    private SolveException Failure(string? cause)
    {
        double rayleigh = model.Rayleigh[equations.Member];
        cause ??= rayleigh > 0
            ? $"the solver got as far as Ra = {Say.Number(Reached * rayleigh)} of {Say.Number(rayleigh)}"
            : $"the solver got as far as {Say.Number(100 * Reached)}% of the wall velocities and forces";
        return new(
            $"No steady state was found{(model.Members.Count > 1 ? $" for {model.Members.Describe(equations.Member)}" : "")}: {cause}. "
            + "The results are those of the last state reached. The flow may be unsteady: add a [time] table for a transient run. "
            + "If the boundary layers are thinner than the wall cells, refine or grade the mesh.");
    }
}
