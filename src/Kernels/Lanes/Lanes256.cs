using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Plume.Kernels;

/// <summary>An AVX2 register of floats or doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal unsafe struct Lanes256<T>(Vector256<T> bits) : ILanes<Lanes256<T>, T>
    where T : unmanaged
{
    private Vector256<T> bits = bits;

    public static int Count => Vector256<T>.Count;

    public static int Size => sizeof(T);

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
    public static Lanes256<T> Of(double value) => new(typeof(T) == typeof(float)
        ? Vector256.Create((float)value).As<float, T>()
        : Vector256.Create(value).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> At(void* table, nint index) => new(Vector256.Create(((T*)table)[index]));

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
    public static void Accumulate(ref Lanes256<T> sum, Lanes256<T> a, void* table, nint index) =>
        sum.bits = typeof(T) == typeof(float)
            ? Vector256.MultiplyAddEstimate(
                a.bits.AsSingle(), Vector256.Create(((float*)table)[index]), sum.bits.AsSingle()).As<float, T>()
            : Vector256.MultiplyAddEstimate(
                a.bits.AsDouble(), Vector256.Create(((double*)table)[index]), sum.bits.AsDouble()).As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Abs(Lanes256<T> a) => new(Vector256.Abs(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Max(Lanes256<T> a, Lanes256<T> b) => new(Vector256.MaxNative(a.bits, b.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Sqrt(Lanes256<T> a) => new(Vector256.Sqrt(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Permute(Lanes256<T> values, Lanes256<T> indices) => new(typeof(T) == typeof(float)
        ? Vector256.Shuffle(values.bits.AsSingle(), indices.bits.AsInt32()).As<float, T>()
        : Vector256.Shuffle(values.bits.AsDouble(), indices.bits.AsInt64()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Unzip(Lanes256<T> low, Lanes256<T> high, int parity)
    {
        // AVX shuffles within 128 bits, which leaves the middle quarters to change places.
        Vector256<float> a = low.bits.AsSingle(), b = high.bits.AsSingle();
        Vector256<float> picked = typeof(T) == typeof(float)
            ? parity == 0 ? Avx.Shuffle(a, b, 0x88) : Avx.Shuffle(a, b, 0xDD)
            : parity == 0 ? Avx.Shuffle(a, b, 0x44) : Avx.Shuffle(a, b, 0xEE);
        return new(Avx2.Permute4x64(picked.AsDouble(), 0xD8).As<double, T>());
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Zip(Lanes256<T> even, Lanes256<T> odd, int half)
    {
        Vector256<float> a = Avx2.Permute4x64(even.bits.AsDouble(), 0xD8).AsSingle();
        Vector256<float> b = Avx2.Permute4x64(odd.bits.AsDouble(), 0xD8).AsSingle();
        return new((typeof(T) == typeof(float)
            ? half == 0 ? Avx.UnpackLow(a, b) : Avx.UnpackHigh(a, b)
            : half == 0 ? Avx.Shuffle(a, b, 0x44) : Avx.Shuffle(a, b, 0xEE)).As<float, T>());
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> Gather(void* source, int* indices, int row, int stride) =>
        new(Rows.Load256((byte*)source, indices, row * sizeof(T), (nuint)(stride * sizeof(T))).As<byte, T>());

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(void* target, int* indices, int row, int stride, Lanes256<T> values) =>
        Rows.Add256((byte*)target, indices, row * sizeof(T), (nuint)(stride * sizeof(T)), values.bits);

    [MethodImpl(Simd.Inline)]
    public static void StoreNarrow(Lanes256<T> a, float* target) =>
        Vector128.Narrow(a.bits.AsDouble().GetLower(), a.bits.AsDouble().GetUpper()).Store(target);

    [MethodImpl(Simd.Inline)]
    public static void StoreHalves(Lanes256<T> a, int shift, short* target)
    {
        Vector256<int> whole = a.bits.AsInt32();
        Vector256<int> size =
            (whole & Vector256.Create(int.MaxValue)) + Vector256.Create(
                Halves.Rounding - (shift << Halves.FractionBits));
        size &= Vector256.GreaterThanOrEqual(size, Vector256.Create(Halves.LeastNormal));
        Vector256<int> halves = size >> Halves.DroppedBits | whole >> 31 << 15;
        Vector128.Narrow(halves.GetLower(), halves.GetUpper()).Store(target);
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> FromHalves(short* source) => new(
        (Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe()) << Halves.DroppedBits
            & Vector256.Create(Halves.KeptBits)).As<int, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes256<T> FromDoubles(double* source, double* upper) => new(typeof(T) == typeof(float)
        ? Vector256.Narrow(Vector256.Load(source), Vector256.Load(upper)).As<float, T>()
        : Vector256.Load(source).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ToDoubles(Lanes256<T> a, double* target)
    {
        (typeof(T) == typeof(float) ? Vector256.WidenLower(a.bits.AsSingle()) : a.bits.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
            Vector256.WidenUpper(a.bits.AsSingle()).Store(target + 4);
    }
}
