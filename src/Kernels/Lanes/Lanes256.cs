using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plume.Kernels;

/// <summary>An AVX2 register of floats or doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal unsafe struct Lanes256<T>(Vector256<T> bits) : ILanes<Lanes256<T>, T>
    where T : unmanaged
{
    private Vector256<T> bits = bits;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> operator +(Lanes256<T> a, Lanes256<T> b) => new(a.bits + b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> operator -(Lanes256<T> a, Lanes256<T> b) => new(a.bits - b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> operator *(Lanes256<T> a, Lanes256<T> b) => new(a.bits * b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> operator /(Lanes256<T> a, Lanes256<T> b) => new(a.bits / b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> All(T value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Fma(Lanes256<T> a, Lanes256<T> b, Lanes256<T> c) => new(typeof(T) == typeof(float)
        ? Vector256.MultiplyAddEstimate(a.bits.AsSingle(), b.bits.AsSingle(), c.bits.AsSingle()).As<float, T>()
        : Vector256.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref Lanes256<T> sum, Lanes256<T> a, Lanes256<T> b) =>
        sum.bits = typeof(T) == typeof(float)
            ? Vector256.MultiplyAddEstimate(a.bits.AsSingle(), b.bits.AsSingle(), sum.bits.AsSingle()).As<float, T>()
            : Vector256.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), sum.bits.AsDouble()).As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref Lanes256<T> sum, Lanes256<T> a, T* b) => sum.bits = typeof(T) == typeof(float)
        ? Vector256.MultiplyAddEstimate(a.bits.AsSingle(), Vector256.Create(*b).AsSingle(), sum.bits.AsSingle())
            .As<float, T>()
        : Vector256.MultiplyAddEstimate(a.bits.AsDouble(), Vector256.Create(*b).AsDouble(), sum.bits.AsDouble())
            .As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Abs(Lanes256<T> a) => new(Vector256.Abs(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Sqrt(Lanes256<T> a) => new(Vector256.Sqrt(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Permute(Lanes256<T> values, Lanes256<T> indices) => new(typeof(T) == typeof(float)
        ? Vector256.Shuffle(values.bits.AsSingle(), indices.bits.AsInt32()).As<float, T>()
        : Vector256.Shuffle(values.bits.AsDouble(), indices.bits.AsInt64()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Gather(double* source, int* indices) => new(Vector256.Create(
        source[(uint)indices[0]], source[(uint)indices[1]], source[(uint)indices[2]],
        source[(uint)indices[3]]).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(double* target, int* indices, Lanes256<T> values)
    {
        Lanes128<T>.ScatterAdd(target, indices, new(values.bits.GetLower()));
        Lanes128<T>.ScatterAdd(target, indices + 2, new(values.bits.GetUpper()));
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreNarrow(Lanes256<T> a, float* target) =>
        Vector128.Narrow(a.bits.AsDouble().GetLower(), a.bits.AsDouble().GetUpper()).Store(target);

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> FromDoubles(double* source) => new(typeof(T) == typeof(float)
        ? Vector256.Narrow(Vector256.Load(source), Vector256.Load(source + 4)).As<float, T>()
        : Vector256.Load(source).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ToDoubles(Lanes256<T> a, double* target)
    {
        (typeof(T) == typeof(float) ? Vector256.WidenLower(a.bits.AsSingle()) : a.bits.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
            Vector256.WidenUpper(a.bits.AsSingle()).Store(target + 4);
    }
}
