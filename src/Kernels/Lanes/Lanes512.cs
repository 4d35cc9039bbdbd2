using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Plume.Kernels;

/// <summary>An AVX-512 register of floats or doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal unsafe struct Lanes512<T>(Vector512<T> bits) : ILanes<Lanes512<T>, T>
    where T : unmanaged
{
    private Vector512<T> bits = bits;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a.bits + b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a.bits - b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> operator *(Lanes512<T> a, Lanes512<T> b) => new(a.bits * b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> operator /(Lanes512<T> a, Lanes512<T> b) => new(a.bits / b.bits);

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> All(T value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Fma(Lanes512<T> a, Lanes512<T> b, Lanes512<T> c) => new(typeof(T) == typeof(float)
        ? Vector512.MultiplyAddEstimate(a.bits.AsSingle(), b.bits.AsSingle(), c.bits.AsSingle()).As<float, T>()
        : Vector512.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref Lanes512<T> sum, Lanes512<T> a, Lanes512<T> b) =>
        sum.bits = typeof(T) == typeof(float)
            ? Vector512.MultiplyAddEstimate(a.bits.AsSingle(), b.bits.AsSingle(), sum.bits.AsSingle()).As<float, T>()
            : Vector512.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), sum.bits.AsDouble()).As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static void Accumulate(ref Lanes512<T> sum, Lanes512<T> a, T* b) => sum.bits = typeof(T) == typeof(float)
        ? Vector512.MultiplyAddEstimate(a.bits.AsSingle(), Vector512.Create(*b).AsSingle(), sum.bits.AsSingle())
            .As<float, T>()
        : Vector512.MultiplyAddEstimate(a.bits.AsDouble(), Vector512.Create(*b).AsDouble(), sum.bits.AsDouble())
            .As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Abs(Lanes512<T> a) => new(Vector512.Abs(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> a) => new(Vector512.Sqrt(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Permute(Lanes512<T> values, Lanes512<T> indices) => new(typeof(T) == typeof(float)
        ? Vector512.Shuffle(values.bits.AsSingle(), indices.bits.AsInt32()).As<float, T>()
        : Vector512.Shuffle(values.bits.AsDouble(), indices.bits.AsInt64()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Gather(double* source, int* indices) => new(Vector512.Create(
        source[(uint)indices[0]], source[(uint)indices[1]], source[(uint)indices[2]], source[(uint)indices[3]],
        source[(uint)indices[4]], source[(uint)indices[5]], source[(uint)indices[6]],
        source[(uint)indices[7]]).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(double* target, int* indices, Lanes512<T> values)
    {
        Lanes256<T>.ScatterAdd(target, indices, new(values.bits.GetLower()));
        Lanes256<T>.ScatterAdd(target, indices + 4, new(values.bits.GetUpper()));
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreNarrow(Lanes512<T> a, float* target) => (Avx512F.IsSupported
        ? Avx512F.ConvertToVector256Single(a.bits.AsDouble())
        : Vector256.Narrow(a.bits.AsDouble().GetLower(), a.bits.AsDouble().GetUpper())).Store(target);

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> FromDoubles(double* source) => new(typeof(T) == typeof(float)
        ? Vector512.Narrow(Vector512.Load(source), Vector512.Load(source + 8)).As<float, T>()
        : Vector512.Load(source).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ToDoubles(Lanes512<T> a, double* target)
    {
        (typeof(T) == typeof(float) ? Vector512.WidenLower(a.bits.AsSingle()) : a.bits.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
            Vector512.WidenUpper(a.bits.AsSingle()).Store(target + 8);
    }
}
