using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Integrates the squares of a state's velocity and temperature.</summary>
internal sealed unsafe class FieldNorms(Discretization spaces, CellLoop cells, Team team, Arena arena)
{
    private const int Kinds = 4;

    private readonly Buffer<PerMember> sums = arena.Allocate<PerMember>(Math.Max(team.Size, cells.Workers) * Kinds);

    /// <param name="part">The fields to measure; the others' norms are zero.</param>
    public SquaredNorms Of(Block state, Part part = Part.Coupled, bool gradients = false)
    {
        state.Require(spaces.Rows, state.Width);
        sums.Span.Clear();
        cells.Run(new Squares(spaces, state, part, gradients,  sums.Pointer), state.Width);
        return new()
        {
            Velocity = Total(0, state.Width),
            VelocityGradient = Total(1, state.Width),
            Temperature = Total(2, state.Width),
            TemperatureGradient = Total(3, state.Width),
        };
    }

    private PerMember Total(int kind, int width)
    {
        PerMember total = default;
        for (int member = 0; member < width; member++)
        {
            double sum = 0;
            for (int worker = 0; worker < cells.Workers; worker++)
            {
                for (int lane = member; lane < Block.MaxWidth; lane += width)
                    sum += sums.Span[worker * Kinds + kind][lane];
            }
            total.Set(member, width, sum);
        }
        return total;
    }

    private readonly struct Squares(Discretization spaces, Block state, Part part, bool gradients, PerMember* sums)
        : ICellKernel
    {
        public bool IsPlain => false;

        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V>
            where D : struct, ICells
        {
            CellBasis<V, D> flow = new(spaces.BasisOf(0), gradients), heat = new(spaces.BasisOf(D.Value + 1), gradients);
            V* field = cursor.Take(Math.Max(flow.Length, heat.Length));
            Operand x = Operand.Of(spaces, state);
            while (cursor.MoveNext())
            {
                flow.Place(cursor.Load(spaces.Domain.Geometry), null);
                heat.Place(flow.Cell, null);
                double* own = (double*)(sums + cursor.Worker * Kinds) + cursor.Member;
                bool flows = (part & Part.Velocity) != 0 && spaces.Domain.IsFluid(cursor.Slot);
                for (int axis = 0; axis < D.Value && flows; axis++)
                {
                    cursor.Gather(spaces.Velocity, x.Velocity + axis * x.ComponentBytes, field);
                    Add(flow, field, own);
                }

                if ((part & Part.Heat) == 0)
                    continue;
                cursor.Gather(spaces.Temperature, x.Temperature, field);
                Add(heat, field, own + 2 * Block.MaxWidth);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Add<V, D>(in CellBasis<V, D> basis, V* field, double* target)
            where V : unmanaged, ILanes<V>
            where D : struct, ICells
        {
            basis.Interpolate(field, gradients ? Evaluation.Both : Evaluation.Values);
            V* values = basis.Values(field), slopes = basis.Gradients(field);
            V valueSum = default, slopeSum = default;
            for (int q = 0; q < basis.Points; q++, slopes += D.Value)
            {
                valueSum = V.Fma(values[q] * values[q], V.At(basis.Weights, q), valueSum);
                if (gradients)
                    slopeSum = V.Fma(Vec<V, D>.Load(slopes).Dot(Vec<V, D>.Load(slopes)), V.At(basis.Weights, q), slopeSum);
            }

            *(V*)target += CellMap<V, D>.Volume(basis.Cell) * valueSum;
            *(V*)(target + Block.MaxWidth) += CellMap<V, D>.Volume(basis.Cell) * slopeSum;
        }
    }
}
