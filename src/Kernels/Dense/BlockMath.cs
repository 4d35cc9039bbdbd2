using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// Sums and inner products of blocks, in one pass over memory, with a coefficient or a result for each member.
/// </summary>
internal sealed unsafe class BlockMath(Team team, Arena arena)
{
    /// <summary>A capacity only: about twice the longest GMRES cycle.</summary>
    public const int MaxTerms = 128;

    /// <summary>A judgement of the fewest numbers that repay waking the team.</summary>
    private const int ParallelLength = 8192;

    /// <summary>A judgement: 4 kB of a vector stay in the L1 cache while the others stream past.</summary>
    private const int TileLength = 512;

    private readonly Buffer<PerMember> partialSums = arena.Allocate<PerMember>(team.Size * MaxTerms);

    /// <summary>The team, if a pass over so many numbers repays it.</summary>
    public static Team TeamFor(long numbers, Team team) => numbers < ParallelLength ? Team.Alone : team;

    public void Clear(Block target) => Combine(target, [], []);

    public void Copy(Block target, Block source) => Combine(target, [source], [1]);

    /// <summary>target = Σ coefficient × term. The target may be one of the terms.</summary>
    public void Combine(Block target, ReadOnlySpan<Block> terms, ReadOnlySpan<PerMember> coefficients)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(coefficients.Length, terms.Length);
        foreach (Block term in terms)
            term.Require(target.Rows, target.Width);
        Team workers = TeamFor(target);
        fixed (PerMember* first = coefficients)
            workers.RunLanes(new Combination(workers, target, terms, first));
    }

    /// <summary>Σ weight × x × y over the rows. The weights are one per row; an empty block stands for ones.</summary>
    public PerMember Dot(Block x, Block y, Block weights = default)
    {
        PerMember product = default;
        Dots(x, [y], weights, new(ref product));
        return product;
    }

    /// <summary>Σ weight × x over the rows.</summary>
    public PerMember Sum(Block x, Block weights = default) => Dot(x, default, weights);

    /// <summary>The weighted inner product of x with each of the others. An empty block stands for ones.</summary>
    public void Dots(Block x, ReadOnlySpan<Block> others, Block weights, Span<PerMember> products)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(others.Length, MaxTerms);
        foreach (Block other in others)
            other.RequireUnlessEmpty(x.Rows, x.Width);
        weights.RequireUnlessEmpty(x.Rows, 1);
        Team workers = TeamFor(x);
        workers.RunLanes(new InnerProducts(workers, x, others, weights, partialSums.Pointer));
        for (int i = 0; i < others.Length; i++)
        {
            for (int member = 0; member < x.Width; member++)
            {
                double sum = 0;
                for (int worker = 0; worker < workers.Size; worker++)
                {
                    for (int lane = member; lane < 2 * Simd.Doubles; lane += x.Width)
                        sum += partialSums.Pointer[worker * MaxTerms + i][lane];
                }
                products[i].Set(member, x.Width, sum);
            }
        }
    }

    /// <summary>target = weight × x, with one weight per row.</summary>
    public void ScaleRows(Block target, Block x, Block weights) => Relax(target, default, 1, weights, x);

    /// <summary>target = start + factor × weight × (x − y), with one weight per row. An empty block is zero.</summary>
    public void Relax(Block target, Block start, double factor, Block weights, Block x, Block y = default)
    {
        x.Require(target.Rows, target.Width);
        y.RequireUnlessEmpty(x.Rows, x.Width);
        start.RequireUnlessEmpty(x.Rows, x.Width);
        weights.Require(x.Rows, 1);
        Team workers = TeamFor(x);
        workers.RunLanes(new Relaxation(workers, target, start, factor, weights, x, y));
    }

    /// <summary>target = x + factor × shared, where all members share one vector.</summary>
    public void AddShared(Block target, Block x, Block shared, in PerMember factor)
    {
        x.Require(target.Rows, target.Width);
        shared.Require(x.Rows, 1);
        Team workers = TeamFor(x);
        PerMember pinned = factor;
        workers.RunLanes(new SharedSum(workers, target, x, shared, (double*)&pinned));
    }

    /// <summary>For each row, target += Σ weight × x over the members.</summary>
    public void AddMembers(Block target, Block x, in PerMember weights)
    {
        target.Require(x.Rows, 1);
        if (x.Width == 1)
        {
            Combine(target, [target, x], [1, weights]);
            return;
        }
        Team workers = TeamFor(x);
        workers.RunLanes(new MemberSum(workers, target, x, weights));
    }

    private static (nint Start, nint End) Range(Team workers, Block block, int worker)
    {
        (int start, int end) = workers.Range(block.Rows / Block.Alignment, worker);
        return ((nint)start * Block.Alignment * block.Width, (nint)end * Block.Alignment * block.Width);
    }

    /// <summary>
    /// The per-row values that belong to the vector at a position in a block of width 2^<paramref name="shift"/>.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static V PerRow<V>(double* values, nint position, int shift)
        where V : unmanaged, ILanes<V, double> =>
            shift == 0 ? *(V*)(values + position) : V.All(values[position >> shift]);

    private Team TeamFor(Block block) => TeamFor((long)block.Rows * block.Width, team);

    private readonly ref struct Combination(
        Team workers, Block target, ReadOnlySpan<Block> terms, PerMember* coefficients)
        : ILaneKernel<double>
    {
        private readonly ReadOnlySpan<Block> terms = terms;

        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (nint start, nint end) = Range(workers, target, worker);
            ReadOnlySpan<Block> blocks = terms;
            double* result = target.Pointer;
            for (nint i = start; i < end; i += 2 * V.Count)
            {
                V low = default, high = default;
                for (int k = 0; k < blocks.Length; k++)
                {
                    V* term = (V*)(blocks[k].Pointer + i), factor = (V*)(coefficients + k);
                    low = V.Fma(factor[0], term[0], low);
                    high = V.Fma(factor[1], term[1], high);
                }
                ((V*)(result + i))[0] = low;
                ((V*)(result + i))[1] = high;
            }
        }
    }

    private readonly ref struct InnerProducts(
        Team workers, Block x, ReadOnlySpan<Block> others, Block weights, PerMember* sums)
        : ILaneKernel<double>
    {
        private readonly ReadOnlySpan<Block> others = others;

        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (nint start, nint end) = Range(workers, x, worker);
            PerMember* own = sums + worker * MaxTerms;
            new Span<PerMember>(own, others.Length).Clear();
            int shift = int.Log2(x.Width);
            double* weight = weights.Pointer;
            for (nint tile = start; tile < end; tile += TileLength)
            {
                nint tileEnd = Math.Min(tile + TileLength, end);
                for (int k = 0; k < others.Length; k++)
                {
                    double* left = x.Pointer, right = others[k].Pointer;
                    V low = default, high = default;
                    for (nint i = tile; i < tileEnd; i += 2 * V.Count)
                    {
                        V first = ((V*)(left + i))[0], second = ((V*)(left + i))[1];
                        if (weight != null)
                        {
                            first *= PerRow<V>(weight, i, shift);
                            second *= PerRow<V>(weight, i + V.Count, shift);
                        }
                        low = right == null ? low + first : V.Fma(first, ((V*)(right + i))[0], low);
                        high = right == null ? high + second : V.Fma(second, ((V*)(right + i))[1], high);
                    }
                    ((V*)(own + k))[0] += low;
                    ((V*)(own + k))[1] += high;
                }
            }
        }
    }

    private readonly struct Relaxation(
        Team workers, Block target, Block start, double factor, Block weights, Block x, Block y) : ILaneKernel<double>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (nint first, nint end) = Range(workers, x, worker);
            int shift = int.Log2(x.Width);
            double* result = target.Pointer, addend = start.Pointer, plus = x.Pointer, minus = y.Pointer;
            double* weight = weights.Pointer;
            V scale = V.All(factor);
            for (nint i = first; i < end; i += V.Count)
            {
                V change = minus == null ? *(V*)(plus + i) : *(V*)(plus + i) - *(V*)(minus + i);
                change *= scale * PerRow<V>(weight, i, shift);
                *(V*)(result + i) = addend == null ? change : *(V*)(addend + i) + change;
            }
        }
    }

    private readonly struct SharedSum(Team workers, Block target, Block x, Block shared, double* factor)
        : ILaneKernel<double>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (nint start, nint end) = Range(workers, x, worker);
            int shift = int.Log2(x.Width);
            for (nint i = start; i < end; i += V.Count)
            {
                V scale = *(V*)(factor + (i & (Block.MaxWidth - 1)));
                *(V*)(target.Pointer + i) = V.Fma(PerRow<V>(shared.Pointer, i, shift), scale, *(V*)(x.Pointer + i));
            }
        }
    }

    private readonly struct MemberSum(Team workers, Block target, Block x, PerMember weights) : ILaneKernel<double>
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, double>
        {
            (nint start, nint end) = Range(workers, target, worker);
            int* rowStarts = stackalloc int[V.Count];
            for (int lane = 0; lane < V.Count; lane++)
                rowStarts[lane] = lane * x.Width;
            for (nint row = start; row < end; row += V.Count)
            {
                V sum = *(V*)(target.Pointer + row);
                for (int member = 0; member < x.Width; member++)
                {
                    V rows = V.Gather(x.Pointer + row * x.Width + member, rowStarts, 1, 1);
                    sum = V.Fma(V.All(weights[member]), rows, sum);
                }
                *(V*)(target.Pointer + row) = sum;
            }
        }
    }
}
