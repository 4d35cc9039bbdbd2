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

    public static int Size => sizeof(T);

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
    public static Lanes128<T> Of(double value) => new(typeof(T) == typeof(float)
        ? Vector128.Create((float)value).As<float, T>()
        : Vector128.Create(value).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> At(void* table, nint index) => new(Vector128.Create(((T*)table)[index]));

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
    public static void Accumulate(ref Lanes128<T> sum, Lanes128<T> a, void* table, nint index) =>
        sum.bits = typeof(T) == typeof(float)
            ? Vector128.MultiplyAddEstimate(
                a.bits.AsSingle(), Vector128.Create(((float*)table)[index]), sum.bits.AsSingle()).As<float, T>()
            : Vector128.MultiplyAddEstimate(
                a.bits.AsDouble(), Vector128.Create(((double*)table)[index]), sum.bits.AsDouble()).As<double, T>();

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Abs(Lanes128<T> a) => new(Vector128.Abs(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Max(Lanes128<T> a, Lanes128<T> b) => new(Vector128.MaxNative(a.bits, b.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Sqrt(Lanes128<T> a) => new(Vector128.Sqrt(a.bits));

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Permute(Lanes128<T> values, Lanes128<T> indices) => new(typeof(T) == typeof(float)
        ? Vector128.Shuffle(values.bits.AsSingle(), indices.bits.AsInt32()).As<float, T>()
        : Vector128.Shuffle(values.bits.AsDouble(), indices.bits.AsInt64()).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Unzip(Lanes128<T> low, Lanes128<T> high, int parity) => typeof(T) == typeof(float)
        ? new(Vector128.Narrow(low.bits.AsUInt64() >> 32 * parity, high.bits.AsUInt64() >> 32 * parity).As<uint, T>())
        : Zip(low, high, parity);

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Zip(Lanes128<T> even, Lanes128<T> odd, int half)
    {
        if (typeof(T) == typeof(double))
        {
            Vector128<double> x = even.bits.AsDouble(), y = odd.bits.AsDouble();
            return new(Vector128.Create(x.GetElement(half), y.GetElement(half)).As<double, T>());
        }

        Vector128<uint> a = even.bits.AsUInt32(), b = odd.bits.AsUInt32();
        return new((half == 0
            ? Vector128.WidenLower(a) | Vector128.WidenLower(b) << 32
            : Vector128.WidenUpper(a) | Vector128.WidenUpper(b) << 32).As<ulong, T>());
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> Gather(void* source, int* indices, int row, int stride) =>
        new(Rows.Load128((byte*)source, indices, row * sizeof(T), (nuint)(stride * sizeof(T))).As<byte, T>());

    [MethodImpl(Simd.Inline)]
    public static void ScatterAdd(void* target, int* indices, int row, int stride, Lanes128<T> values) =>
        Rows.Add128((byte*)target, indices, row * sizeof(T), (nuint)(stride * sizeof(T)), values.bits);

    [MethodImpl(Simd.Inline)]
    public static void StoreNarrow(Lanes128<T> a, float* target) =>
        *(double*)target = Vector128.Narrow(a.bits.AsDouble(), a.bits.AsDouble()).AsDouble().ToScalar();

    [MethodImpl(Simd.Inline)]
    public static void StoreHalves(Lanes128<T> a, int shift, short* target)
    {
        Vector128<int> whole = a.bits.AsInt32();
        Vector128<int> size =
            (whole & Vector128.Create(int.MaxValue)) + Vector128.Create(
                Halves.Rounding - (shift << Halves.FractionBits));
        size &= Vector128.GreaterThanOrEqual(size, Vector128.Create(Halves.LeastNormal));
        Vector128<int> halves = size >> Halves.DroppedBits | whole >> 31 << 15;
        *(long*)target = Vector128.Narrow(halves, halves).AsInt64().ToScalar();
    }

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> FromHalves(short* source) => new(
        (Vector128.WidenLower(Vector128.CreateScalar(*(long*)source).AsInt16()) << Halves.DroppedBits
            & Vector128.Create(Halves.KeptBits)).As<int, T>());

    [MethodImpl(Simd.Inline)]
    public static Lanes128<T> FromDoubles(double* source, double* upper) => new(typeof(T) == typeof(float)
        ? Vector128.Narrow(Vector128.Load(source), Vector128.Load(upper)).As<float, T>()
        : Vector128.Load(source).As<double, T>());

    [MethodImpl(Simd.Inline)]
    public static void ToDoubles(Lanes128<T> a, double* target)
    {
        (typeof(T) == typeof(float) ? Vector128.WidenLower(a.bits.AsSingle()) : a.bits.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
            Vector128.WidenUpper(a.bits.AsSingle()).Store(target + 2);
    }
}
