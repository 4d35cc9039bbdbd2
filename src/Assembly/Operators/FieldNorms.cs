using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Integrates the squares of a state's velocity and temperature.</summary>
internal sealed unsafe class FieldNorms(Discretization spaces, CellLoop cells, Team team, Arena arena)
{
    private const int Kinds = 4;

    private readonly Buffer<PerMember> sums = arena.Allocate<PerMember>(Math.Max(team.Size, cells.Workers) * Kinds);
    private readonly Buffer<double> weights = arena.Copy<double>(spaces.Rule.Weights);

    /// <param name="part">The fields to measure; the others' norms are zero.</param>
    public SquaredNorms Of(Block state, Part part = Part.Coupled, bool gradients = false)
    {
        state.Require(spaces.Rows, state.Width);
        sums.Span.Clear();
        cells.Run(new Squares(spaces, state, part, gradients, weights.Pointer, sums.Pointer), state.Width);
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

    private readonly struct Squares(
        Discretization spaces, Block state, Part part, bool gradients, double* weights, PerMember* sums)
        : ICellKernel
    {
        public void Run<V, D>(ref CellCursor<V> cursor)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            CellFields<V, D> fields = new(spaces, ref cursor);
            double* own = (double*)(sums + cursor.Worker * Kinds) + cursor.Member;
            if ((part & Part.Velocity) != 0 && cursor.Batch < spaces.Domain.FluidBatches)
                Add(fields, 0, D.Value, own);
            if ((part & Part.Heat) != 0)
                Add(fields, D.Value + 1, 1, own + 2 * Block.MaxWidth);
        }

        [MethodImpl(Simd.Hot)]
        private void Add<V, D>(in CellFields<V, D> fields, int first, int count, double* target)
            where V : unmanaged, ILanes<V, double>
            where D : struct, ISize
        {
            V* point = fields.Sample(state, first, count, gradients);
            V values = default, slopes = default, volume = CellMap<V, D>.Volume(fields.Geometry);
            for (int points = spaces.Rule.Count; count > 0; count--)
            {
                for (int q = 0; q < points; q++, point += D.Value + 1)
                {
                    values = V.Fma(V.All(weights[q]), *point * *point, values);
                    if (gradients)
                    {
                        slopes =
                            V.Fma(V.All(weights[q]), Vec<V, D>.Load(point + 1).Dot(Vec<V, D>.Load(point + 1)), slopes);
                    }
                }
            }
            *(V*)target += volume * values;
            *(V*)(target + Block.MaxWidth) += volume * slopes;
        }
    }
}
