using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>A vector in D dimensions in every lane. In 2D the compiler drops the third component.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Vec<V, D>(V x, V y, V z)
    where V : unmanaged, ILanes<V>
    where D : struct, ISize
{
    public readonly V X = x;
    public readonly V Y = y;
    public readonly V Z = z;

    [MethodImpl(Simd.Inline)]
    public static Vec<V, D> operator *(V factor, Vec<V, D> a) =>
        new(factor * a.X, factor * a.Y, D.Value == 3 ? factor * a.Z : default);

    [MethodImpl(Simd.Inline)]
    public static Vec<V, D> operator +(Vec<V, D> a, Vec<V, D> b) =>
        new(a.X + b.X, a.Y + b.Y, D.Value == 3 ? a.Z + b.Z : default);

    [MethodImpl(Simd.Inline)]
    public static Vec<V, D> operator -(Vec<V, D> a, Vec<V, D> b) =>
        new(a.X - b.X, a.Y - b.Y, D.Value == 3 ? a.Z - b.Z : default);

    [MethodImpl(Simd.Inline)]
    public static Vec<V, D> Load(V* source, nint stride) =>
        new(source[0], source[stride], D.Value == 3 ? source[2 * stride] : default);

    [MethodImpl(Simd.Inline)]
    public static Vec<V, D> Load(V* source) => new(source[0], source[1], D.Value == 3 ? source[2] : default);

    [MethodImpl(Simd.Inline)]
    public void Store(V* target)
    {
        target[0] = X;
        target[1] = Y;
        if (D.Value == 3)
            target[2] = Z;
    }

    [MethodImpl(Simd.Inline)]
    public V Sum() => D.Value == 3 ? X + Y + Z : X + Y;

    [MethodImpl(Simd.Inline)]
    public V Dot(Vec<V, D> other)
    {
        V sum = V.Fma(Y, other.Y, X * other.X);
        return D.Value == 3 ? V.Fma(Z, other.Z, sum) : sum;
    }

    /// <summary>This vector plus factor × other.</summary>
    [MethodImpl(Simd.Inline)]
    public Vec<V, D> Plus(V factor, Vec<V, D> other) =>
        new(V.Fma(factor, other.X, X), V.Fma(factor, other.Y, Y), D.Value == 3 ? V.Fma(factor, other.Z, Z) : default);
}

/// <summary>A cell's map at a point, as the gradients of its reference coordinates.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct CellMap<V, D>(V* geometry)
    where V : unmanaged, ILanes<V>
    where D : struct, ISize
{
    private readonly Vec<V, D> first = Vec<V, D>.Load(geometry);
    private readonly Vec<V, D> second = Vec<V, D>.Load(geometry + D.Value);
    private readonly Vec<V, D> third = D.Value == 3 ? Vec<V, D>.Load(geometry + 2 * D.Value) : default;

    [MethodImpl(Simd.Inline)]
    public static V Volume(V* geometry) => geometry[D.Value * D.Value];

    [MethodImpl(Simd.Inline)]
    public static V Conductivity(V* geometry) => geometry[D.Value * D.Value + 1];

    [MethodImpl(Simd.Inline)]
    public static V Capacity(V* geometry) => geometry[D.Value * D.Value + 2];

    /// <summary>The gradient in space that has these derivatives along the reference axes.</summary>
    [MethodImpl(Simd.Inline)]
    public Vec<V, D> Gradient(V x, V y, V z)
    {
        Vec<V, D> sum = (x * first).Plus(y, second);
        return D.Value == 3 ? sum.Plus(z, third) : sum;
    }

    /// <summary>A velocity or flux in reference coordinates.</summary>
    [MethodImpl(Simd.Inline)]
    public Vec<V, D> Reference(Vec<V, D> flux) =>
        new(first.Dot(flux), second.Dot(flux), D.Value == 3 ? third.Dot(flux) : default);
}
