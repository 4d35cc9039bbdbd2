using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>The work on the cells or members under a cursor.</summary>
internal interface ICellKernel
{
    /// <summary>
    /// Whether the kernel advances the cursor through a batch itself, to share work between its cells' members.
    /// </summary>
    static virtual bool Advances => false;

    void Run<V, D>(ref CellCursor<V> cursor)
        where V : unmanaged, ILanes<V, double>
        where D : struct, ISize;
}

/// <summary>Runs a kernel over some batches on all threads.</summary>
internal sealed unsafe class CellLoop
{
    private readonly Domain domain;
    private readonly Team team;
    private readonly Buffer<double>[] scratch;

    public CellLoop(Discretization spaces, IEnumerable<int> batches, Team team, Arena arena)
    {
        domain = spaces.Domain;
        Phases = new CellSchedule(domain, team.Size).Plan([.. batches]);
        int workers = Phases.Select(phase => phase.Length).Append(1).Max();
        this.team = team;

        // No kernel holds more than a dozen copies of every field at the points, and a matrix and a result for each
        // cursor position.
        int vectors = 12 * spaces.Fields * (spaces.Rule.Count * domain.Corners + spaces.LocalStart(spaces.Fields))
            + Block.MaxWidth * (spaces.Velocity.Element.Count + spaces.Fields) * spaces.Velocity.Element.Count;
        scratch = arena.PerWorker(workers, vectors * Simd.Doubles);
    }

    /// <summary>The batches by phase, then thread.</summary>
    public int[][][] Phases { get; }

    /// <summary>How many threads take part.</summary>
    public int Workers => scratch.Length;

    public void Run<TKernel>(TKernel kernel, int width)
        where TKernel : struct, ICellKernel
    {
        foreach (int[][] phase in Phases)
            (phase.Length == 1 ? Team.Alone : team).RunLanes(new Phase<TKernel>(this, phase, kernel, width));
    }

    private struct Phase<TKernel>(CellLoop loop, int[][] batches, TKernel kernel, int width) : ILaneKernel<double>
        where TKernel : struct, ICellKernel
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            if (worker >= batches.Length)
                return;
            if (loop.domain.Dimension == 2)
                Run<V, Size2>(worker);
            else
                Run<V, Size3>(worker);
        }

        [MethodImpl(Simd.Hot)]
        private void Run<V, D>(int worker)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            V* scratch = (V*)loop.scratch[worker].Pointer;
            CellCursor<V> cursor = new(worker, width, scratch);
            foreach (int batch in batches[worker])
            {
                cursor.Batch = batch;
                do
                {
                    cursor.Free = scratch;
                    kernel.Run<V, D>(ref cursor);
                }
                while (!TKernel.Advances && cursor.Advance());
            }
        }
    }
}
