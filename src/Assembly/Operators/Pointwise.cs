using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>Storage, convection and diffusion of one scalar. A null pointer leaves its term out.</summary>
internal unsafe struct Transport<V, D> : IIntegrand<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    public V Mass;
    public V Diffusivity;
    public V* Field;
    public V* Wind;
    public V* Extra;

    /// <summary>Pushes a velocity component along <see cref="Axis"/>.</summary>
    public V* Pressure;

    public int Axis;

    public static bool HasFlux => true;

    [MethodImpl(Simd.Inline)]
    public readonly V At(nint offset, out Vec<V, D> flux)
    {
        V value = Field[offset], source = Mass * value;
        Vec<V, D> gradient = Vec<V, D>.Load(Field + offset + 1);
        V x = Diffusivity * gradient.X, y = Diffusivity * gradient.Y, z = Diffusivity * gradient.Z;
        if (Wind != null)
            source = V.Fma(Wind[offset], value, source) + gradient.Dot(Vec<V, D>.Load(Wind + offset + 1));
        if (Pressure != null)
        {
            if (Axis == 0)
                x -= Pressure[offset];
            else if (D.Value == 2 || Axis == 1)
                y -= Pressure[offset];
            else
                z -= Pressure[offset];
        }
        flux = new(x, y, z);
        if (Extra != null)
        {
            source += Extra[offset];
            flux += Vec<V, D>.Load(Extra + offset + 1);
        }
        return source;
    }
}

/// <summary>−∇·u, the sign that makes the Stokes matrix symmetric.</summary>
internal readonly unsafe struct Continuity<V, D>(V* velocity, int length) : IIntegrand<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    public static bool HasFlux => false;

    [MethodImpl(Simd.Inline)]
    public V At(nint offset, out Vec<V, D> flux)
    {
        flux = default;
        return default(V) - Pointwise<V, D>.Divergence(velocity + offset, length);
    }
}

/// <summary>
/// Terms at the quadrature points. <c>length</c> counts the vectors of one field there, or of several.
/// </summary>
internal static unsafe class Pointwise<V, D>
    where V : unmanaged, ILanes<V, double>
    where D : struct, ISize
{
    [MethodImpl(Simd.Inline)]
    public static V Divergence(V* velocity, nint length)
    {
        V sum = velocity[1] + velocity[length + 2];
        return D.Value == 3 ? sum + velocity[2 * length + 3] : sum;
    }

    /// <summary>From the components of a velocity a to ½∇·a and a.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ToWind(V* velocity, nint length, V* wind)
    {
        for (V* end = wind + length; wind < end; wind += D.Value + 1, velocity += D.Value + 1)
        {
            wind[0] = V.All(0.5) * Divergence(velocity, length);
            new Vec<V, D>(velocity[0], velocity[length], D.Value == 3 ? velocity[2 * length] : default).Store(wind + 1);
        }
    }

    /// <summary>Adds ½(∇·a) w + a·∇w for each of some fields w.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddConvection(V* extra, nint length, int count, V* wind, V* fields)
    {
        for (; count > 0; count--)
        {
            for (V* a = wind; a < wind + length; a += D.Value + 1, extra += D.Value + 1, fields += D.Value + 1)
                *extra = V.Fma(*a, *fields, *extra) + Vec<V, D>.Load(a + 1).Dot(Vec<V, D>.Load(fields + 1));
        }
    }

    /// <param name="stride">The distance between two points' values.</param>
    [MethodImpl(Simd.Hot)]
    public static void AddValues(V* extra, nint length, V* values, nint stride, V factor)
    {
        for (V* end = extra + length; extra < end; extra += D.Value + 1, values += stride)
            *extra = V.Fma(factor, *values, *extra);
    }

    [MethodImpl(Simd.Hot)]
    public static void AddFields(V* extra, nint length, V* fields, V valueFactor, V gradientFactor)
    {
        for (V* end = extra + length; extra < end; extra += D.Value + 1, fields += D.Value + 1)
        {
            *extra = V.Fma(valueFactor, *fields, *extra);
            Vec<V, D>.Load(extra + 1).Plus(gradientFactor, Vec<V, D>.Load(fields + 1)).Store(extra + 1);
        }
    }

    /// <summary>Adds factor × field × direction to the D components of a vector.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddAlong(V* extra, nint length, V* directions, V* field, V factor)
    {
        for (int axis = 0; axis < D.Value; axis++, extra += length)
        {
            for (nint offset = 0; offset < length; offset += D.Value + 1)
                extra[offset] = V.Fma(factor * *directions++, field[offset], extra[offset]);
        }
    }

    /// <summary>Adds the flux scale × viscosity × field × (∇u + ∇uᵀ). A null factor is 1.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddStress(V* extra, nint length, V* velocity, V scale, V* viscosity, V* field)
    {
        for (nint offset = 0; offset < length; offset += D.Value + 1)
        {
            V factor = viscosity == null ? scale : scale * *viscosity++;
            if (field != null)
                factor *= field[offset];
            V* gradients = velocity + offset + 1, flux = extra + offset + 1;
            for (int i = 0; i < D.Value; i++, flux += length)
            {
                Vec<V, D> across =
                    new(gradients[i], gradients[length + i], D.Value == 3 ? gradients[2 * length + i] : default);
                Vec<V, D>.Load(flux).Plus(factor, Vec<V, D>.Load(gradients + i * length) + across).Store(flux);
            }
        }
    }
}
