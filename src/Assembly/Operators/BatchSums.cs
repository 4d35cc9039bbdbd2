using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// The results of one equation on one batch: N nodal values for each component, at each position of the cursor.
/// Matrices are by columns, with a vector for each entry.
/// </summary>
/// <param name="stride">The distance between two components' fields in a block.</param>
[SkipLocalsInit]
internal unsafe struct BatchSums<V, N, A>(V* sums, int components, int* nodes, nint stride)
    where V : unmanaged, ILanes<V, double>
    where N : struct, ISize
    where A : struct, IAccess<V>
{
    private bool started;

    /// <summary>Adds the batch's matrix times each component of a field.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddProducts(V* matrix, double* field)
    {
        V* own = sums;
        for (int position = 0; position < A.Width; position++)
        {
            double* rows = field + Member(position);
            for (int component = 0; component < components; component++, rows += stride, own += N.Value)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                if (started)
                    sum.Load(own);
                AddGathered<A>(ref sum, (double*)matrix + Lane(position), rows, nodes + Lane(position));
                sum.Store(own);
            }
        }
        started = true;
    }

    /// <summary>The same with a matrix for each position.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddOwnProducts(V* matrices, double* field)
    {
        V* own = sums;
        for (int position = 0; position < A.Width; position++, matrices += N.Value * N.Value)
        {
            double* rows = field + Member(position);
            for (int component = 0; component < components; component++, rows += stride, own += N.Value)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                if (started)
                    sum.Load(own);
                AddGathered<CellLanes<V>>(ref sum, (double*)matrices, rows, nodes + Lane(position));
                sum.Store(own);
            }
        }
        started = true;
    }

    /// <summary>The same for one member, whose nodal values are at hand.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddOwnProducts(V* matrix, V* values)
    {
        for (int component = 0; component < components; component++)
        {
            Nodal<V, N>.Zero(out Nodal<V, N> sum);
            if (started)
                sum.Load(sums + component * N.Value);
            sum.AddProduct<CellLanes<V>>((double*)matrix, N.Value * V.Count, values + component * N.Value, N.Value);
            sum.Store(sums + component * N.Value);
        }
        started = true;
    }

    [MethodImpl(Simd.Inline)]
    public void Add(int position, int component, V* values, V factor)
    {
        if (!started)
            new Span<V>(sums, components * A.Width * N.Value).Clear();
        started = true;
        V* own = sums + (position * components + component) * N.Value;
        for (int i = 0; i < N.Value; i++)
            own[i] = V.Fma(factor, values[i], own[i]);
    }

    /// <summary>Adds the sums, and a matrix times x unless it is null, to y.</summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Finish(V* matrix, double* x, double* y)
    {
        V* own = sums;
        for (int position = 0; position < A.Width; position++)
        {
            nint offset = Member(position);
            for (int component = 0; component < components; component++, offset += stride, own += N.Value)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                if (started)
                    sum.Load(own);
                if (matrix != null)
                    AddGathered<A>(ref sum, (double*)matrix + Lane(position), x + offset, nodes + Lane(position));
                sum.ScatterAdd<A>(y + offset, nodes + Lane(position));
            }
        }
    }

    /// <summary>
    /// The same for a velocity and the pressure that follows it, which a gradient matrix for each component joins.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public readonly void Finish<D>(V* matrix, V* gradients, int* corners, double* x, double* y)
        where D : struct, ISize
    {
        if (D.Value == 2)
            FinishFlow<Size3>(matrix, gradients, corners, x, y);
        else
            FinishFlow<Size4>(matrix, gradients, corners, x, y);
    }

    [MethodImpl(Simd.Inline)]
    private static int Lane(int position) => A.Width == 1 ? 0 : (int)((uint)position / (uint)(A.Width / V.Count));

    [MethodImpl(Simd.Inline)]
    private static int Member(int position) => A.Width == 1 ? 0 : (position * V.Count) & (A.Width - 1);

    [MethodImpl(Simd.Inline)]
    private static void AddGathered<E>(ref Nodal<V, N> sum, double* matrix, double* rows, int* indices)
        where E : struct, IEntries<V>
    {
        for (int* end = indices + N.Value * V.Count; indices < end; indices += V.Count, matrix += N.Value * V.Count)
            sum.Add<E>(matrix, A.Load(rows, indices));
    }

    [MethodImpl(Simd.Hot)]
    private readonly void FinishFlow<P>(V* matrix, V* gradients, int* corners, double* x, double* y)
        where P : struct, ISize
    {
        // The width is read first, since the compiler's inlining budget runs out before the loop's test.
        int width = A.Width;
        V* own = sums;
        for (int position = 0; position < width; position++)
        {
            nint lane = Lane(position), offset = Member(position);
            Nodal<V, P>.Zero(out Nodal<V, P> pressure);
            Nodal<V, P>.Zero(out Nodal<V, P> divergence);
            pressure.Gather<A>(x + offset + (P.Value - 1) * stride, corners + lane);
            double* gradient = (double*)gradients + lane;
            for (int axis = 0; axis < P.Value - 1;
                axis++, offset += stride, own += N.Value, gradient += P.Value * N.Value * V.Count)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                if (started)
                    sum.Load(own);
                for (nint j = 0; j < N.Value * V.Count; j += V.Count)
                {
                    V velocity = A.Load(x + offset, nodes + lane + j);
                    if (matrix != null)
                        sum.Add<A>((double*)matrix + lane + j * N.Value, velocity);
                    divergence.Add<Transposed>(gradient + j, velocity);
                }
                pressure.AddProductTo<N, A>(ref sum, gradient);
                sum.ScatterAdd<A>(y + offset, nodes + lane);
            }
            divergence.ScatterAdd<A>(y + offset, corners + lane);
        }
    }

    /// <summary>A row of a matrix with N rows, seen as a column.</summary>
    private readonly struct Transposed : IEntries<V>
    {
        [MethodImpl(Simd.Inline)]
        public static void Accumulate(ref V sum, V factor, double* entries, int index) =>
            A.Accumulate(ref sum, factor, entries, index * N.Value);
    }
}
