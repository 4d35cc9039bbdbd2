using System.Numerics;

namespace Plume.Solvers;

/// <summary>
/// A multifrontal block LU factorisation of a matrix given cell by cell. Applying it solves the system.
/// </summary>
internal abstract class SparseLu : ILinearOperator
{
    /// <param name="halves">Whether single precision keeps its factors in 16 bits. That serves one member.</param>
    /// <param name="scratch">For what is needed only while factorising, if that is not the arena.</param>
    public static SparseLu Create(
        EliminationTree tree, Precision precision, int maxWidth, Team team, Arena arena, Arena? scratch = null,
        bool halves = false) => (precision, halves, maxWidth) switch
        {
            (Precision.Single, true, 1) => new SparseLu<float, short>(tree, maxWidth, team, arena, scratch ?? arena),
            (Precision.Single, false, _) => new SparseLu<float, float>(tree, maxWidth, team, arena, scratch ?? arena),
            (Precision.Double, false, _) => new SparseLu<double, double>(tree, maxWidth, team, arena, scratch ?? arena),
            _ => throw new ArgumentOutOfRangeException(nameof(halves)),
        };

    /// <param name="matrices">In the precision of the factors.</param>
    public abstract void Factorize(CellMatrices matrices);

    /// <summary>
    /// Does one of so many parts of about equal cost, on one thread. The scratch space must last between them.
    /// </summary>
    public abstract void Factorize(CellMatrices matrices, int part, int parts);

    public abstract void Apply(Block x, Block y);

    /// <summary>Gives up the factors' memory until the next factorisation.</summary>
    public abstract void Discard();

    /// <inheritdoc cref="Pages.Populate"/>
    public abstract void Populate();
}

/// <typeparam name="T">The arithmetic.</typeparam>
/// <typeparam name="E">The stored factors' entries.</typeparam>
internal sealed unsafe class SparseLu<T, E> : SparseLu
    where T : unmanaged, IFloatingPointIeee754<T>
    where E : unmanaged
{
    private readonly Team team;
    private readonly int maxWidth;
    private readonly SingleIndices? single;
    private readonly SolveIndices? members;
    private readonly (int, int)[] slice = new (int, int)[1];

    public SparseLu(EliminationTree tree, int maxWidth, Team team, Arena arena, Arena scratch)
    {
        this.team = team;
        this.maxWidth = maxWidth;
        Tree = tree;
        Layout = new(tree, Simd.Bytes / sizeof(T), team.Size);
        Moves = new(tree, Layout, takesBack: maxWidth == 1, arena);
        if (maxWidth == 1)
            single = new(tree, Layout, Moves.Starts, Simd.Bytes / sizeof(T), arena);
        else
            members = new(tree, Layout, arena);
        Factors = arena.Allocate<E>(Layout.FactorLength);
        Scales = arena.Allocate<(float, float)>(Front.BlockNumber(tree.Fronts.Length, tree.Order.Length));
        Matrices = scratch.Allocate<T>(Layout.MatrixLength);
        Vectors = arena.Allocate<T>(Layout.VectorRows * maxWidth);
        Solution = arena.Allocate<T>(single?.Rows ?? (long)tree.Order.Length * maxWidth);
    }

    /// <summary>The rows in each strip of the factors' <see cref="Panels{V, T}"/>.</summary>
    public int Strip => maxWidth > 1 ? Panels<Lanes128<T>, T>.WideStrip : 4 * Simd.Bytes / sizeof(T);

    public BorderMoves<T> Moves { get; }

    public EliminationTree Tree { get; }

    public FrontLayout Layout { get; }

    public Buffer<E> Factors { get; }

    /// <summary>Those of each block's panels.</summary>
    public Buffer<(float Lower, float Upper)> Scales { get; }

    public Buffer<T> Matrices { get; }

    public Buffer<T> Vectors { get; }

    /// <summary>In the order of elimination.</summary>
    public Buffer<T> Solution { get; }

    public override void Factorize(CellMatrices matrices)
    {
        Check(matrices);
        foreach ((int, int)[] stage in Layout.Stages)
        {
            // Near the root there are too few fronts to go round, so the whole team works on each.
            bool together = 2 * stage.Length <= team.Size;
            Run(stage, together ? Team.Alone : team, new FrontFactorization<T, E>(
                this, matrices, together ? team : Team.Alone));
        }
    }

    public override void Factorize(CellMatrices matrices, int part, int parts)
    {
        Check(matrices);
        // Clearing, summing and packing a front are judged to cost as much as this many more pivots.
        const int OverheadPivots = 24;
        static double Cost(in Front front) => (double)front.Size * front.Size * (front.Pivots + OverheadPivots);
        double total = 0, before = 0;
        int first = 0, end = 0;
        foreach (ref Front front in Tree.Fronts.AsSpan())
            total += Cost(front);
        foreach (ref Front front in Tree.Fronts.AsSpan())
        {
            int owner = (int)((before + Cost(front) / 2) / total * parts);
            before += Cost(front);
            first += (owner < part ? 1 : 0);
            end += (owner <= part ? 1 : 0);
        }
        slice[0] = (first, end - 1);
        Run(slice, Team.Alone, new FrontFactorization<T, E>(this, matrices, Team.Alone));
    }

    public override void Discard() => Pages.Discard(Factors);

    public override void Populate()
    {
        Pages.Populate(Matrices);
        Pages.Populate(Factors);
    }

    public override void Apply(Block x, Block y)
    {
        x.Require(Tree.Rows, y.Width);
        y.Require(Tree.Rows, x.Width);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(x.Width, maxWidth);
        if (x.Width == 1 && maxWidth > 1)
            throw new ArgumentException("These factors are laid out for several members.", nameof(x));
        foreach ((int, int)[] stage in Layout.Stages)
            Pass(stage, x, backward: false);
        for (int stage = Layout.Stages.Length - 1; stage >= 0; stage--)
            Pass(Layout.Stages[stage], y, backward: true);
        foreach (int unknown in Tree.Absent)
            y.Row(unknown).Clear();
    }

    private static void Run<TWork>((int, int)[] stage, Team workers, TWork work)
        where TWork : struct, IFrontWork<T>
    {
        StageJob<TWork> job = new(stage, work, workers.Size);
        (stage.Length == 1 ? Team.Alone : workers).Run(ref job);
    }

    private void Pass((int, int)[] stage, Block block, bool backward)
    {
        if (single is not null)
            Run(stage, team, new SingleSolve<T, E>(this, single, block, backward));
        else
            Run(stage, team, new MemberSolve<T, E>(this, members!, block, backward));
    }

    private void Check(CellMatrices matrices)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrices.Size, Tree.CellSize);
        ArgumentOutOfRangeException.ThrowIfLessThan(matrices.Cells, Tree.Cells.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrices.Precision == Precision.Single, typeof(T) == typeof(float));
    }

    private struct StageJob<TWork>((int First, int Last)[] runs, TWork work, int workers) : ITeamJob, ILaneKernel<T>
        where TWork : struct, IFrontWork<T>
    {
        private int taken = workers - 1;

        public void Run(int worker) => Simd.Run<StageJob<TWork>, T>(ref this, worker);

        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, T>
        {
            for (int run = worker; run < runs.Length; run = Interlocked.Increment(ref taken))
                work.Run<V>(runs[run].First, runs[run].Last);
        }
    }
}

/// <summary>What one thread does to a run of fronts.</summary>
internal interface IFrontWork<T>
    where T : unmanaged
{
    void Run<V>(int first, int last)
        where V : unmanaged, ILanes<V, T>;
}
