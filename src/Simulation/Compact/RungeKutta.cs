using Plume.Kernels;

namespace Plume.Simulation.Compact;

/// <summary>The state of the compact scheme, and its classical Runge-Kutta step. The threads meet three times in a stage.</summary>
internal sealed class RungeKutta
{
    private readonly CompactModel model;
    private readonly TransportSweep sweep;
    private readonly Survey survey;
    private readonly GridState sum, spare;
    private GridState next;

    public RungeKutta(CompactModel model)
    {
        this.model = model;
        Grid grid = model.Grid;
        WallFormula formula = model.Problem.Method.WallVorticity == Problems.WallVorticity.FourPoint ? WallFormula.FourPoint : WallFormula.Briley;
        Flow = new(grid.Lattice, model.Bands, formula, grid.Arena);
        sweep = new(grid.Lattice, model.Bands, Flow, model.Walls.Free, model.Prandtl, (model.Lift[0], model.Lift[1]), grid.Arena)
        {
            Heating = model.Heating?.Planes[0],
            Torque = model.Torque,
        };
        survey = new(grid.Lattice, model.Bands, model.Walls.Free, grid.X.Weights, grid.Y.Weights, grid.Arena);
        (State, next, sum, spare, Zero) = (grid.NewState(), grid.NewState(), grid.NewState(), grid.NewState(), grid.NewPlane());
    }

    private enum Phase { Transform, SweepAndTransform, Stream, Finish, FinishAndSurvey }

    /// <summary>With the time, all that a run needs to go on. Call <see cref="Derive"/> after writing to it.</summary>
    public GridState State { get; private set; }

    /// <summary>That of <see cref="State"/>, or of a step that waits for <see cref="Commit"/>.</summary>
    public FlowRecovery Flow { get; }

    /// <inheritdoc cref="Flow"/>
    public Totals Totals => survey.Sum();

    public Plane Zero { get; }

    /// <summary>Brings the wall values, the sources, the flow and the totals into line with the state.</summary>
    public void Derive(double time) => Stage(Phase.Transform, default, new(State, default, 0), default, time, Phase.FinishAndSurvey);

    /// <summary>Computes the state at <paramref name="time"/>. Either <see cref="Commit"/> or <see cref="Derive"/> must follow.</summary>
    public void Try(double step, double time)
    {
        const Phase Sweep = Phase.SweepAndTransform;
        Stage(Sweep, State, new(spare, State, step / 2), new(sum, State, step / 6), time - step / 2, Phase.Finish);
        Stage(Sweep, spare, new(next, State, step / 2), new(sum, sum, step / 3), time - step / 2, Phase.Finish);
        Stage(Sweep, next, new(spare, State, step), new(sum, sum, step / 3), time, Phase.Finish);
        Stage(Sweep, spare, new(next, sum, step / 6), default, time, Phase.FinishAndSurvey);
    }

    public void Commit() => (State, next) = (next, State);

    /// <summary>
    /// Returns the rate of the temperature at its free nodes, and leaves that of the flow in <see cref="Flow"/> until
    /// <see cref="Derive"/> is called.
    /// </summary>
    public Plane Differentiate(double time)
    {
        GridState none = new(Zero, Zero);
        Stage(Phase.SweepAndTransform, State, new(spare, none, 1), new(sum, none, 1), time, Phase.Finish);
        return sum.Temperature;
    }

    private void Stage(Phase opening, GridState from, GridUpdate first, GridUpdate second, double time, Phase closing)
    {
        model.Team.RunLanes(new Job(this, opening, from.Temperature, first, second));
        model.Walls.Update(time);
        model.UpdateSources(time);
        model.Team.RunLanes(new Job(this, Phase.Stream, default, first, default));
        model.Team.RunLanes(new Job(this, closing, default, first, default));
    }

    private readonly struct Job(RungeKutta owner, Phase phase, Plane temperature, GridUpdate first, GridUpdate second) : ILaneKernel<double>
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            if (worker >= owner.model.Bands.Count)
                return;
            (FlowRecovery flow, GridWalls walls, GridState target) = (owner.Flow, owner.model.Walls, first.Target);
            switch (phase)
            {
                case Phase.SweepAndTransform:
                    owner.sweep.Run<V>(worker, temperature, first, second);
                    goto case Phase.Transform;
                case Phase.Transform:
                    flow.Begin<V>(worker, target.AveragedVorticity);
                    break;
                case Phase.Stream:
                    flow.FindStream<V>(worker);
                    walls.Impose(worker, target.Temperature);
                    break;
                default:
                    flow.Finish<V>(worker);
                    walls.SetGhosts(worker, target.Temperature, flow.Vorticity);
                    if (phase == Phase.FinishAndSurvey)
                        owner.survey.Run<V>(worker, target.Temperature, flow);
                    break;
            }
        }
    }
}
