using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Constants for the kernels, in both precisions.</summary>
internal readonly unsafe struct ConstantTable(double[] values, Arena arena)
{
    private readonly double* doubles = arena.Copy<double>(values).Pointer;
    private readonly float* floats = arena.Copy<float>(Array.ConvertAll(values, value => (float)value)).Pointer;

    [MethodImpl(Simd.Inline)]
    public byte* For<V>()
        where V : unmanaged, ILanes<V> => V.Size == sizeof(float) ? (byte*)floats : (byte*)doubles;
}
