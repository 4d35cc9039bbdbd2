using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// A product for a block of members, where the velocity components share one matrix or the heat stands alone. The form
/// gives that matrix once for a batch of cells, and it is applied to each member, in half the form's arithmetic.
/// </summary>
internal readonly unsafe struct MemberProducts(FormSettings settings, Operand x, Operand y, int width) : ICellKernel
{
    public static bool Serves(in Terms terms) =>
        terms.Part == Part.Heat || (terms.Part != Part.Coupled && !terms.Stress);

    public bool IsPlain => settings.IsPlain;

    [SkipLocalsInit]
    [MethodImpl(Simd.Hot)]
    public void Run<V, D>(ref CellCursor<V> cursor)
        where V : unmanaged, ILanes<V>
        where D : struct, ICells
    {
        FormSettings form = settings;
        Discretization spaces = form.Spaces;
        WeakForm<V, D> weak = new(in form, ref cursor);
        int field = form.Heat.IsPresent ? D.Value + 1 : 0;
        Space space = spaces.SpaceOf(field);
        int nodes = space.Element.Count;
        V* matrix = cursor.Take(nodes * nodes);
        V* divergence = form.HasPressure ? cursor.Take(D.Value * nodes * (D.Value + 1)) : null;
        while (cursor.MoveNext())
        {
            if (cursor.Slot >= space.Slots)
                continue;
            weak.Locate();
            weak.States.ClearUnknowns();
            for (int node = 0; node < nodes; node++)
            {
                weak.States.SetUnit(field, node);
                if (field == 0)
                    weak.Momentum(1, matrix + node * nodes);
                else
                    weak.Heat(matrix + node * nodes);
                for (int axis = 0; axis < D.Value && divergence != null; axis++)
                    weak.Continuity(axis, divergence + (axis * nodes + node) * (D.Value + 1));
            }

            Products<V, D> products =
                new(x, y, width, spaces, field, cursor.Slot, (double*)matrix, (double*)divergence);
            INodalKernel.Run<Products<V, D>, D>(nodes, ref products);
        }
    }

    /// <param name="matrices">By columns.</param>
    /// <param name="divergences">Null, or the continuity equation's columns for each axis.</param>
    [SkipLocalsInit]
    private readonly struct Products<V, D>(
        Operand x, Operand y, nint width, Discretization spaces, int field, int slot, double* matrices,
        double* divergences) : INodalKernel
        where V : unmanaged, ILanes<V>
        where D : struct, ICells
    {
        [MethodImpl(Simd.Hot)]
        public void Run<N>()
            where N : struct, ISize
        {
            Space space = spaces.SpaceOf(field);
            for (int lane = 0; lane < V.Count; lane++)
            {
                int* nodes = space.NodesFrom(slot + lane);
                int* corners = divergences == null ? null : spaces.Pressure.NodesFrom(slot + lane);
                nint ahead = space.LookAhead(slot + lane);
                for (nint member = 0; member < width; member += V.Count)
                {
                    if (divergences == null)
                        Scalars<N>(lane, member, nodes, ahead);
                    else if (D.Value == 2)
                        Flow<N, Size3>(lane, member, nodes, ahead, corners);
                    else
                        Flow<N, Size4>(lane, member, nodes, ahead, corners);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static V Load(double* input, double* output, int* node, nint ahead, nint width)
        {
            nint later = (nint)(uint)node[ahead] * width;
            Simd.Prefetch(input + later);
            Simd.Prefetch(output + later);
            return *(V*)(input + (uint)*node * width);
        }

        [MethodImpl(Simd.Hot)]
        private void Scalars<N>(nint lane, nint member, int* nodes, nint ahead)
            where N : struct, ISize
        {
            nint row = width, stride = x.ComponentBytes / sizeof(double);
            double* input = (double*)(field > 0 ? x.Temperature : x.Velocity) + member;
            double* output = (double*)(field > 0 ? y.Temperature : y.Velocity) + member;
            for (int left = field > 0 ? 1 : D.Value; left > 0; left--, input += stride, output += stride)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                double* column = matrices + lane;
                for (nint j = 0; j < N.Value * Simd.Floats; j += Simd.Floats, column += N.Value * V.Count)
                    sum.Add(column, V.Count, Load(input, output, nodes + j, ahead, row));
                sum.ScatterAdd(output, nodes, row);
            }
        }

        /// <summary>The pressure's gradient is the transpose of the divergence.</summary>
        [MethodImpl(Simd.Hot)]
        private void Flow<N, P>(nint lane, nint member, int* nodes, nint ahead, int* corners)
            where N : struct, ISize
            where P : struct, ISize
        {
            nint row = width, stride = x.ComponentBytes / sizeof(double);
            Nodal<V, P>.Zero(out Nodal<V, P> continuity);
            double* input = (double*)x.Velocity + member, output = (double*)y.Velocity + member;
            double* coupling = divergences + lane, pressures = (double*)x.Pressure + member;
            for (int axis = 0; axis < D.Value; axis++, input += stride, output += stride)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                for (nint k = 0; k < P.Value; k++)
                {
                    V pressure = *(V*)(pressures + (uint)corners[k * Simd.Floats] * row);
                    sum.Add(coupling + k * V.Count, P.Value * V.Count, pressure);
                }

                double* column = matrices + lane;
                for (nint j = 0; j < N.Value * Simd.Floats; j += Simd.Floats)
                {
                    V velocity = Load(input, output, nodes + j, ahead, row);
                    sum.Add(column, V.Count, velocity);
                    continuity.Add(coupling, V.Count, velocity);
                    column += N.Value * V.Count;
                    coupling += P.Value * V.Count;
                }

                sum.ScatterAdd(output, nodes, row);
            }

            continuity.ScatterAdd((double*)y.Pressure + member, corners, row);
        }
    }
}
