using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Plume.Assembly;

/// <summary>Where the kernels find the fields of a state.</summary>
internal readonly unsafe struct Operand(byte* velocity, nint componentBytes, byte* pressure, byte* temperature)
{
    public readonly byte* Velocity = velocity, Pressure = pressure, Temperature = temperature;

    /// <summary>From one component's field to the next, or 0 if a node's components lie side by side.</summary>
    public readonly nint ComponentBytes = componentBytes;

    public bool IsPacked => ComponentBytes == 0;

    /// <summary>Only the part's own fields may be used.</summary>
    public static Operand Of(StateLayout layout, Block block, Part part = Part.Coupled)
    {
        nint row = block.Width * sizeof(double);
        byte* Start(int field) => (byte*)block.Pointer + (layout.Start(field) - layout.StartOf(part)) * row;
        return new(Start(0), layout.Start(1) * row, Start(layout.PressureField), Start(layout.TemperatureField));
    }
}

/// <summary>
/// One member's state as the kernels gather it fastest: in either precision, and with the velocity components of a node
/// side by side. In 3D a zero pads them to four.
/// </summary>
internal sealed unsafe class PackedState
{
    private readonly StateLayout layout;
    private readonly Team team;
    private readonly Buffer<double> velocity, pressure, temperature;

    public PackedState(StateLayout layout, Team team, Arena arena)
    {
        this.layout = layout;
        this.team = BlockMath.TeamFor(layout.Rows, team);
        velocity = arena.Allocate<double>((long)layout.Start(1) * (layout.Dimension == 2 ? 2 : 4));
        pressure = arena.Allocate<double>(layout.RowsOf(Part.Pressure));
        temperature = arena.Allocate<double>(layout.RowsOf(Part.Heat));
    }

    public Operand Fields => new((byte*)velocity.Pointer, 0, (byte*)pressure.Pointer, (byte*)temperature.Pointer);

    /// <param name="cleared">Null, or another whose same rows become zero.</param>
    public void Pack<T>(Block x, Part part, PackedState? cleared = null)
        where T : unmanaged => Run<T>(x, part, cleared, packs: true);

    public void Unpack<T>(Block y, Part part)
        where T : unmanaged => Run<T>(y, part, null, packs: false);

    /// <summary>Takes another's velocity and temperature, from doubles to floats.</summary>
    public void Narrow(PackedState source)
    {
        Narrow(source.velocity.Span, new(velocity.Pointer, velocity.Span.Length));
        Narrow(source.temperature.Span, new(temperature.Pointer, temperature.Span.Length));
    }

    private static void Narrow(ReadOnlySpan<double> source, Span<float> target)
    {
        for (int i = 0; i < source.Length; i++)
            target[i] = (float)source[i];
    }

    private void Run<T>(Block block, Part part, PackedState? cleared, bool packs)
        where T : unmanaged
    {
        block.Require(layout.RowsOf(part), 1);
        team.RunLanes<Pass<T>, T>(new(this, Operand.Of(layout, block, part), part, cleared?.Fields ?? default, packs));
    }

    private readonly struct Pass<T>(PackedState owner, Operand block, Part part, Operand cleared, bool packs)
        : ILaneKernel<T>
        where T : unmanaged
    {
        public void Run<V>(int worker)
            where V : unmanaged, ILanes<V, T>
        {
            Operand packed = owner.Fields;
            StateLayout layout = owner.layout;
            if ((part & Part.Velocity) != 0)
                Move<V>(worker, layout.Start(1), layout.Dimension, block.Velocity, packed.Velocity, cleared.Velocity);
            int pressures = layout.RowsOf(Part.Pressure), temperatures = layout.RowsOf(Part.Heat);
            if ((part & Part.Pressure) != 0)
                Move<V>(worker, pressures, 1, block.Pressure, packed.Pressure, cleared.Pressure);
            if ((part & Part.Heat) != 0)
                Move<V>(worker, temperatures, 1, block.Temperature, packed.Temperature, cleared.Temperature);
        }

        [MethodImpl(Simd.Hot)]
        private static void Pack<V>(double* x, double* end, nint stride, int components, V* target)
            where V : unmanaged, ILanes<V>
        {
            int half = V.Count / 2;
            for (; x < end && components == 1; x += V.Count, target++)
                *target = V.FromDoubles(x, x + half);
            for (double* y = x + stride; x < end && components == 2; x += V.Count, y += V.Count, target += 2)
            {
                V first = V.FromDoubles(x, x + half), second = V.FromDoubles(y, y + half);
                target[0] = V.Zip(first, second, 0);
                target[1] = V.Zip(first, second, 1);
            }

            for (double* y = x + stride, z = y + stride; x < end; x += V.Count, y += V.Count, z += V.Count, target += 4)
            {
                NodeRows<V>.Zip(
                    V.FromDoubles(x, x + half), V.FromDoubles(y, y + half), V.FromDoubles(z, z + half), out target[0],
                    out target[1], out target[2], out target[3]);
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Unpack<V>(double* x, double* end, nint stride, int components, V* source)
            where V : unmanaged, ILanes<V>
        {
            for (; x < end && components == 1; x += V.Count, source++)
                V.ToDoubles(*source, x);
            for (; x < end && components == 2; x += V.Count, source += 2)
            {
                V.ToDoubles(V.Unzip(source[0], source[1], 0), x);
                V.ToDoubles(V.Unzip(source[0], source[1], 1), x + stride);
            }

            for (; x < end; x += V.Count, source += 4)
            {
                NodeRows<V>.Unzip(source[0], source[1], source[2], source[3], out V first, out V second, out V third);
                V.ToDoubles(first, x);
                V.ToDoubles(second, x + stride);
                V.ToDoubles(third, x + 2 * stride);
            }
        }

        private void Move<V>(int worker, int rows, int components, byte* field, byte* packed, byte* zeros)
            where V : unmanaged, ILanes<V>
        {
            (int first, int end) = owner.team.Range(rows / Block.Alignment, worker);
            nint nodeBytes = (components == 3 ? 4 : components) * V.Size, start = (nint)first * Block.Alignment;
            nint count = (nint)(end - first) * Block.Alignment;
            double* x = (double*)field + start;
            if (packs)
                Pack(x, x + count, rows, components, (V*)(packed + start * nodeBytes));
            else
                Unpack(x, x + count, rows, components, (V*)(packed + start * nodeBytes));
            if (zeros != null)
                NativeMemory.Clear(zeros + start * nodeBytes, (nuint)(count * nodeBytes));
        }
    }
}
