namespace Plume.Compact;

/// <summary>
/// Two methods of fourth order, by their stages. The longer one reaches twice as far for its cost against diffusion,
/// but less far against convection.
/// </summary>
internal enum Stages { Four = 4, Ten = 10 }

/// <summary>
/// The state of the compact scheme, and its Runge-Kutta steps. The threads meet three times in a stage.
/// </summary>
internal sealed class RungeKutta
{
    private readonly Bands bands;
    private readonly Team team;
    private readonly TransportSweep sweep;
    private readonly GridReduction reduction;
    private readonly GridState third, fourth;

    /// <summary>A step's second state, and then its result.</summary>
    private GridState next;

    public RungeKutta(
        Grid grid, GridWalls walls, GridSources sources, double prandtl, WallVorticity? wallVorticity, Bands bands,
        Team team)
    {
        Grid = grid;
        Walls = walls;
        Sources = sources;
        this.bands = bands;
        this.team = bands.Count > 1 ? team : Team.Alone;
        bool fourPoint = wallVorticity == WallVorticity.FourPoint;
        Flow = new(grid.Lattice, bands, fourPoint ? WallFormula.FourPoint : WallFormula.Briley, grid.Arena);
        sweep = new(grid.Lattice, bands, Flow, Walls.Free, prandtl, (sources.Lift[0], sources.Lift[1]), grid.Arena)
        {
            Heating = sources.Heating?.Planes[0],
            Torque = sources.Torque,
        };
        reduction = new(grid.Lattice, bands, Walls.Free, grid.X.Weights, grid.Y.Weights, grid.Arena);
        State = grid.NewState();
        next = grid.NewState();
        third = grid.NewState();
        fourth = grid.NewState();
        Zero = grid.NewPlane();
    }

    private enum Phase { Transform, Sweep, Stream, Finish, FinishAndReduce }

    public Grid Grid { get; }

    public GridWalls Walls { get; }

    public GridSources Sources { get; }

    /// <summary>With the time, all that a run needs to go on. Call <see cref="Derive"/> after writing to it.</summary>
    public GridState State { get; private set; }

    /// <summary>That of <see cref="State"/>, or of a step that waits for <see cref="Commit"/>.</summary>
    public FlowRecovery Flow { get; }

    /// <inheritdoc cref="Flow"/>
    public Totals Totals => reduction.Sum();

    public Plane Zero { get; }

    /// <summary>Brings the wall values, the sources, the flow and the totals into line with the state.</summary>
    public void Derive(double time) => Stage(Phase.Transform, new(State, State, State, 0), time, Phase.FinishAndReduce);

    /// <summary>
    /// Computes the state at <paramref name="time"/>. Either <see cref="Commit"/> or <see cref="Derive"/> must follow.
    /// </summary>
    public void Try(Stages stages, double step, double time)
    {
        if (stages == Stages.Four)
            Classical(step, time);
        else
            Ketcheson(step, time);
    }

    public void Commit() => (State, next) = (next, State);

    /// <summary>
    /// Returns the rate of the temperature at its free nodes, and leaves that of the flow in <see cref="Flow"/> until
    /// <see cref="Derive"/> is called.
    /// </summary>
    public Plane Differentiate(double time)
    {
        Stage(Phase.Sweep, new(third, new(Zero, Zero), State, 1), time, Phase.FinishAndReduce);
        return third.Temperature;
    }

    private void Classical(double step, double time)
    {
        Stage(Phase.Sweep, new(next, State, State, step / 2), time - step / 2, Phase.Finish);
        Stage(Phase.Sweep, new(third, State, next, step / 2), time - step / 2, Phase.Finish);
        Stage(Phase.Sweep, new(fourth, State, third, step), time, Phase.Finish);
        Blend earlier = new(1.0 / 3, next, 1.0 / 3, third, 2.0 / 3);
        Stage(Phase.Sweep, new(next, State, fourth, step / 6, earlier), time, Phase.FinishAndReduce);
    }

    /// <summary>SSP(10,4) of Ketcheson (2008): two runs of five Euler steps, each run ending in a blend.</summary>
    private void Ketcheson(double step, double time)
    {
        // No stencil reads the averaged vorticity, so it is stepped in place.
        GridState other = next with { Temperature = fourth.Temperature };
        void FourEulerSteps(GridState from, int sixthsLeft)
        {
            for (int k = 1; k <= 4; k++)
            {
                GridState to = k % 2 == 1 ? next : other;
                Stage(Phase.Sweep, new(to, from, from, step / 6), time - (sixthsLeft - k) * step / 6, Phase.Finish);
                from = to;
            }
        }

        FourEulerSteps(State, 6);
        Blend middle = new(0.4, State, 0, State, 0), end = new(0.6, third, 0.9, State, 0);
        Stage(Phase.Sweep, new(third, State, other, step / 15, middle), time - 4 * step / 6, Phase.Finish);
        FourEulerSteps(third, 4);
        Stage(Phase.Sweep, new(next, State, other, step / 10, end), time, Phase.FinishAndReduce);
    }

    /// <param name="time">That of the update's target.</param>
    private void Stage(Phase opening, in GridUpdate update, double time, Phase closing)
    {
        team.RunLanes(new Job(this, opening, update));
        Walls.Update(time);
        Sources.Update(time);
        team.RunLanes(new Job(this, Phase.Stream, update));
        team.RunLanes(new Job(this, closing, update));
    }

    private readonly struct Job(RungeKutta owner, Phase phase, GridUpdate update) : ILaneKernel<double>
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            if (worker >= owner.bands.Count)
                return;
            FlowRecovery flow = owner.Flow;
            GridWalls walls = owner.Walls;
            GridState target = update.Target;
            switch (phase)
            {
                case Phase.Transform:
                    (int start, int end) = owner.bands.InnerRows(worker);
                    flow.Transform<V>(worker, target.AveragedVorticity, start, end);
                    break;
                case Phase.Sweep:
                    owner.sweep.Run<V>(worker, update);
                    break;
                case Phase.Stream:
                    flow.FindStream<V>(worker);
                    walls.Impose(worker, target.Temperature);
                    break;
                default:
                    flow.Finish<V>(worker, storeVelocity: phase == Phase.FinishAndReduce);
                    walls.SetGhosts(worker, target.Temperature, flow.Vorticity);
                    if (phase == Phase.FinishAndReduce)
                        owner.reduction.Run<V>(worker, target.Temperature, flow);
                    break;
            }
        }
    }
}
