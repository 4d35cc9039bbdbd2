using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plume.Kernels;

/// <summary>A NEON or SSE register of floats or doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal unsafe struct Lanes128<T>(Vector128<T> bits) : ILanes<Lanes128<T>, T>
    where T : unmanaged
{
    private Vector128<T> bits = bits;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> operator +(Lanes128<T> a, Lanes128<T> b) => new(a.bits + b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> operator -(Lanes128<T> a, Lanes128<T> b) => new(a.bits - b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> operator *(Lanes128<T> a, Lanes128<T> b) => new(a.bits * b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> operator /(Lanes128<T> a, Lanes128<T> b) => new(a.bits / b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> All(T value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Fma(Lanes128<T> a, Lanes128<T> b, Lanes128<T> c) => new(typeof(T) == typeof(float)
        ? Vector128.MultiplyAddEstimate(a.bits.AsSingle(), b.bits.AsSingle(), c.bits.AsSingle()).As<float, T>()
        : Vector128.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref Lanes128<T> sum, Lanes128<T> a, Lanes128<T> b) =>
        sum.bits = typeof(T) == typeof(float)
            ? Vector128.MultiplyAddEstimate(a.bits.AsSingle(), b.bits.AsSingle(), sum.bits.AsSingle()).As<float, T>()
            : Vector128.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), sum.bits.AsDouble()).As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref Lanes128<T> sum, Lanes128<T> a, T* b) => sum.bits = typeof(T) == typeof(float)
        ? Vector128.MultiplyAddEstimate(a.bits.AsSingle(), Vector128.Create(*b).AsSingle(), sum.bits.AsSingle())
            .As<float, T>()
        : Vector128.MultiplyAddEstimate(a.bits.AsDouble(), Vector128.Create(*b).AsDouble(), sum.bits.AsDouble())
            .As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Abs(Lanes128<T> a) => new(Vector128.Abs(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Sqrt(Lanes128<T> a) => new(Vector128.Sqrt(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Permute(Lanes128<T> values, Lanes128<T> indices) => new(typeof(T) == typeof(float)
        ? Vector128.Shuffle(values.bits.AsSingle(), indices.bits.AsInt32()).As<float, T>()
        : Vector128.Shuffle(values.bits.AsDouble(), indices.bits.AsInt64()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Gather(double* source, int* indices) => new(Vector128.Create(
        source[(uint)indices[0]], source[(uint)indices[1]]).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(double* target, int* indices, Lanes128<T> values)
    {
        target[(uint)indices[0]] += values.bits.AsDouble().ToScalar();
        target[(uint)indices[1]] += values.bits.AsDouble().GetElement(1);
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreNarrow(Lanes128<T> a, float* target) =>
        *(double*)target = Vector128.Narrow(a.bits.AsDouble(), a.bits.AsDouble()).AsDouble().ToScalar();

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> FromDoubles(double* source) => new(typeof(T) == typeof(float)
        ? Vector128.Narrow(Vector128.Load(source), Vector128.Load(source + 2)).As<float, T>()
        : Vector128.Load(source).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ToDoubles(Lanes128<T> a, double* target)
    {
        (typeof(T) == typeof(float) ? Vector128.WidenLower(a.bits.AsSingle()) : a.bits.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
            Vector128.WidenUpper(a.bits.AsSingle()).Store(target + 2);
    }
}
