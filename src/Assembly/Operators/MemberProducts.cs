using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// A product for a block of members, where the velocity components share one matrix or the heat stands alone. The form
/// gives that matrix once for a batch of cells, and it is applied to each member, in half the form's arithmetic.
/// </summary>
internal readonly unsafe struct MemberProducts(FormSettings settings, Operand x, Operand y, int width) : ICellKernel
{
    public static bool Serves(in Terms terms) => terms.Part == Part.Heat || (terms.Part != Part.Coupled && !terms.Stress);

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
        weak.States.ClearUnknowns();
        while (cursor.MoveNext())
        {
            if (cursor.Slot >= space.Slots)
                continue;
            weak.Locate();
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

            (field == 0 ? weak.States.Unknown.Velocity : weak.States.Unknown.Temperature)[nodes - 1] = default;
            Products<V, D> products = new(
                x, y, width, field > 0, (double*)matrix, (double*)divergence, space.NodesFrom(cursor.Slot),
                divergence == null ? null : spaces.Pressure.NodesFrom(cursor.Slot));
            INodalKernel.Run<Products<V, D>, D>(nodes, ref products);
        }
    }

    [SkipLocalsInit]
    private readonly struct Products<V, D>(
        Operand x, Operand y, int width, bool isHeat, double* matrices, double* divergences, int* nodes, int* corners)
        : INodalKernel
        where V : unmanaged, ILanes<V>
        where D : struct, ICells
    {
        [MethodImpl(Simd.Hot)]
        public void Run<N>()
            where N : struct, ISize
        {
            for (nint lane = 0; lane < V.Count; lane++)
            {
                for (nint member = 0; member < width; member += V.Count)
                {
                    if (divergences == null)
                        Scalars<N>(lane, member);
                    else if (D.Value == 2)
                        Flow<N, Size3>(lane, member);
                    else
                        Flow<N, Size4>(lane, member);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Scalars<N>(nint lane, nint member)
            where N : struct, ISize
        {
            nint row = width, stride = x.ComponentBytes / sizeof(double);
            double* input = (double*)(isHeat ? x.Temperature : x.Velocity) + member;
            double* output = (double*)(isHeat ? y.Temperature : y.Velocity) + member;
            int* own = nodes + lane;
            for (int left = isHeat ? 1 : D.Value; left > 0; left--, input += stride, output += stride)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                double* column = matrices + lane;
                for (nint j = 0; j < N.Value * Simd.Floats; j += Simd.Floats, column += N.Value * V.Count)
                    sum.Add(column, V.Count, Load(input, output, own + j, row));
                sum.ScatterAdd(output, own, row);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Flow<N, P>(nint lane, nint member)
            where N : struct, ISize
            where P : struct, ISize
        {
            nint row = width, stride = x.ComponentBytes / sizeof(double);
            int* own = nodes + lane, vertices = corners + lane;
            Nodal<V, P>.Zero(out Nodal<V, P> continuity);
            double* input = (double*)x.Velocity + member, output = (double*)y.Velocity + member;
            double* coupling = divergences + lane, pressure = (double*)x.Pressure + member;
            for (int axis = 0; axis < D.Value; axis++, input += stride, output += stride)
            {
                Nodal<V, N>.Zero(out Nodal<V, N> sum);
                for (nint k = 0; k < P.Value; k++)
                    sum.Add(coupling + k * V.Count, P.Value * V.Count, *(V*)(pressure + (uint)vertices[k * Simd.Floats] * row));
                double* column = matrices + lane;
                for (nint j = 0; j < N.Value * Simd.Floats; j += Simd.Floats)
                {
                    V velocity = Load(input, output, own + j, row);
                    sum.Add(column, V.Count, velocity);
                    continuity.Add(coupling, V.Count, velocity);
                    column += N.Value * V.Count;
                    coupling += P.Value * V.Count;
                }

                sum.ScatterAdd(output, own, row);
            }

            continuity.ScatterAdd((double*)y.Pressure + member, vertices, row);
        }

        [MethodImpl(Simd.Inline)]
        private static V Load(double* input, double* output, int* node, nint width)
        {
            nint ahead = ((nint)(uint)*node + NodeRows<V>.RowsAhead) * width;
            Simd.Prefetch(input + ahead);
            Simd.Prefetch(output + ahead);
            return *(V*)(input + (uint)*node * width);
        }
    }
}
