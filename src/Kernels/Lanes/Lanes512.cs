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

    public static int Size => sizeof(T);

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
    public static Lanes512<T> Of(double value) => new(typeof(T) == typeof(float)
        ? Vector512.Create((float)value).As<float, T>()
        : Vector512.Create(value).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> At(void* table, nint index) => new(Vector512.Create(((T*)table)[index]));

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
    public static void Accumulate(ref Lanes512<T> sum, Lanes512<T> a, void* table, nint index) =>
        sum.bits = typeof(T) == typeof(float)
            ? Vector512.MultiplyAddEstimate(
                a.bits.AsSingle(), Vector512.Create(((float*)table)[index]), sum.bits.AsSingle()).As<float, T>()
            : Vector512.MultiplyAddEstimate(
                a.bits.AsDouble(), Vector512.Create(((double*)table)[index]), sum.bits.AsDouble()).As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Abs(Lanes512<T> a) => new(Vector512.Abs(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Max(Lanes512<T> a, Lanes512<T> b) => new(Vector512.MaxNative(a.bits, b.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> a) => new(Vector512.Sqrt(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Permute(Lanes512<T> values, Lanes512<T> indices) => new(typeof(T) == typeof(float)
        ? Vector512.Shuffle(values.bits.AsSingle(), indices.bits.AsInt32()).As<float, T>()
        : Vector512.Shuffle(values.bits.AsDouble(), indices.bits.AsInt64()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Unzip(Lanes512<T> low, Lanes512<T> high, int parity) => new(typeof(T) == typeof(float)
        ? Avx512F.PermuteVar16x32x2(
            low.bits.AsSingle(), Vector512.CreateSequence(parity, 2), high.bits.AsSingle()).As<float, T>()
        : Avx512F.PermuteVar8x64x2(
            low.bits.AsDouble(), Vector512.CreateSequence<long>(parity, 2), high.bits.AsDouble()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Zip(Lanes512<T> even, Lanes512<T> odd, int half) => new(typeof(T) == typeof(float)
        ? Avx512F.PermuteVar16x32x2(
            even.bits.AsSingle(),
            Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23) + Vector512.Create(8 * half),
            odd.bits.AsSingle()).As<float, T>()
        : Avx512F.PermuteVar8x64x2(
            even.bits.AsDouble(), Vector512.Create(0L, 8, 1, 9, 2, 10, 3, 11) + Vector512.Create(4L * half),
            odd.bits.AsDouble()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> Gather(void* source, int* indices, int row, int stride) => new(
        Rows.Load256((byte*)source, indices, row * sizeof(T), (nuint)(stride * sizeof(T))).ToVector512Unsafe()
            .WithUpper(Rows.Load256(
                (byte*)source, indices + 32 / sizeof(T) / row, row * sizeof(T), (nuint)(stride * sizeof(T))))
            .As<byte, T>());

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(void* target, int* indices, int row, int stride, Lanes512<T> values)
    {
        Rows.Add256((byte*)target, indices, row * sizeof(T), (nuint)(stride * sizeof(T)), values.bits.GetLower());
        Rows.Add256(
            (byte*)target, indices + 32 / sizeof(T) / row, row * sizeof(T), (nuint)(stride * sizeof(T)),
            values.bits.GetUpper());
    }

    [MethodImpl(Simd.Inline)]
    public static void StoreNarrow(Lanes512<T> a, float* target) => (Avx512F.IsSupported
        ? Avx512F.ConvertToVector256Single(a.bits.AsDouble())
        : Vector256.Narrow(a.bits.AsDouble().GetLower(), a.bits.AsDouble().GetUpper())).Store(target);

    [MethodImpl(Simd.Inline)]
    public static void StoreHalves(Lanes512<T> a, int shift, short* target)
    {
        Vector512<int> whole = a.bits.AsInt32();
        Vector512<int> size =
            (whole & Vector512.Create(int.MaxValue)) + Vector512.Create(
                Halves.Rounding - (shift << Halves.FractionBits));
        size &= Vector512.GreaterThanOrEqual(size, Vector512.Create(Halves.LeastNormal));
        Vector512<int> halves = size >> Halves.DroppedBits | whole >> 31 << 15;
        Avx512F.ConvertToVector256Int16(halves).Store(target);
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> FromHalves(short* source) => new(
        (Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()) << Halves.DroppedBits
            & Vector512.Create(Halves.KeptBits)).As<int, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes512<T> FromDoubles(double* source, double* upper) => new(typeof(T) == typeof(float)
        ? Vector512.Narrow(Vector512.Load(source), Vector512.Load(upper)).As<float, T>()
        : Vector512.Load(source).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ToDoubles(Lanes512<T> a, double* target)
    {
        (typeof(T) == typeof(float) ? Vector512.WidenLower(a.bits.AsSingle()) : a.bits.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
            Vector512.WidenUpper(a.bits.AsSingle()).Store(target + 8);
    }
}
