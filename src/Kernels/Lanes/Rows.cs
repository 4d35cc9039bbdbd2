using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plume.Kernels;

/// <summary>
/// Loads rows of a table into a register, and adds to them. A row has so many bytes, and starts at its index times the
/// stride, in bytes too. Both must be constants. Bare vectors spare the compiler's limit on a method's variables.
/// </summary>
internal static unsafe class Rows
{
    [MethodImpl(Simd.Inline)]
    public static Vector128<byte> Load128(byte* table, int* indices, int bytes, nuint stride) => bytes == 16
        ? *(Vector128<byte>*)(table + (uint)indices[0] * stride)
        : bytes == 8
            ? Vector128.Create(
                *(double*)(table + (uint)indices[0] * stride), *(double*)(table + (uint)indices[1] * stride)).AsByte()
            : Vector128.Create(
                *(float*)(table + (uint)indices[0] * stride), *(float*)(table + (uint)indices[1] * stride),
                *(float*)(table + (uint)indices[2] * stride), *(float*)(table + (uint)indices[3] * stride)).AsByte();

    [MethodImpl(Simd.Inline)]
    public static Vector256<byte> Load256(byte* table, int* indices, int bytes, nuint stride) => bytes == 32
        ? *(Vector256<byte>*)(table + (uint)indices[0] * stride)
        : Load128(table, indices, bytes, stride).ToVector256Unsafe()
            .WithUpper(Load128(table, indices + 16 / bytes, bytes, stride));

    [MethodImpl(Simd.Inline)]
    public static void Add128<T>(byte* table, int* indices, int bytes, nuint stride, Vector128<T> values)
        where T : unmanaged
    {
        if (bytes == 16)
        {
            *(Vector128<T>*)(table + (uint)indices[0] * stride) += values;
        }
        else if (typeof(T) == typeof(double))
        {
            *(double*)(table + (uint)indices[0] * stride) += values.AsDouble().ToScalar();
            *(double*)(table + (uint)indices[1] * stride) += values.AsDouble().GetElement(1);
        }
        else if (bytes == 8)
        {
            double* first = (double*)(table + (uint)indices[0] * stride);
            *first = (Vector128.CreateScalar(*first).AsSingle() + values.AsSingle()).AsDouble().ToScalar();
            double* second = (double*)(table + (uint)indices[1] * stride);
            *second = (Vector128.Create(*second).AsSingle() + values.AsSingle()).AsDouble().GetElement(1);
        }
        else
        {
            *(float*)(table + (uint)indices[0] * stride) += values.AsSingle().ToScalar();
            *(float*)(table + (uint)indices[1] * stride) += values.AsSingle().GetElement(1);
            *(float*)(table + (uint)indices[2] * stride) += values.AsSingle().GetElement(2);
            *(float*)(table + (uint)indices[3] * stride) += values.AsSingle().GetElement(3);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Add256<T>(byte* table, int* indices, int bytes, nuint stride, Vector256<T> values)
        where T : unmanaged
    {
        if (bytes == 32)
        {
            *(Vector256<T>*)(table + (uint)indices[0] * stride) += values;
            return;
        }

        Add128(table, indices, bytes, stride, values.GetLower());
        Add128(table, indices + 16 / bytes, bytes, stride, values.GetUpper());
    }
}
