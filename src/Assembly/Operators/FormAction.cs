using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Adds the form of x to y: gather, evaluate, scatter.</summary>
/// <param name="heatRows">A space of the temperature's element that numbers the heat's rows, if not its own.</param>
internal readonly unsafe struct FormAction(FormSettings settings, Operand x, Operand y, Space? heatRows = null)
    : ICellKernel
{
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
        V* result = cursor.Take(spaces.LocalStart(spaces.Fields));
        bool heats = form.Heat.IsPresent && !form.Heat.IsEmpty;
        while (cursor.MoveNext())
        {
            if (!heats && !spaces.Domain.IsFluid(cursor.Slot))
                continue;
            weak.Locate();
            weak.States.SampleUnknowns(x);
            if (weak.States.Flows)
            {
                weak.Momentum(D.Value, result);
                cursor.ScatterAddVelocity<D>(spaces.Velocity, y, result);
            }

            if (weak.States.Flows && form.HasPressure)
            {
                weak.Continuity(result);
                cursor.ScatterAdd(spaces.Pressure, y.Pressure, result);
            }

            if (heats)
            {
                weak.Heat(result);
                cursor.ScatterAdd(heatRows ?? spaces.Temperature, y.Temperature, result);
            }
        }
    }
}
