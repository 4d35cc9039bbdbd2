using System.Runtime.CompilerServices;

namespace Plume.Assembly;

/// <summary>
/// The quadratic element on an affine cell, in a third of the tables' arithmetic. Values go orbit by orbit, through
/// <see cref="Basis.TrialOrbits"/>. A gradient is linear, so its values at the corners give all of it, and a linear
/// flux is integrated exactly from there too. The nodes are the corners, then the edges 01, 12, 02, 03, 13 and 23.
/// </summary>
[SkipLocalsInit]
internal static unsafe class QuadraticBasis<V, D>
    where V : unmanaged, ILanes<V>
    where D : struct, ISize
{
    [MethodImpl(Simd.Hot)]
    public static void Values(byte* orbits, V* nodal, V* values)
    {
        V* edges = nodal + D.Value + 1;
        V v0 = nodal[0], v1 = nodal[1], v2 = nodal[2], v3 = D.Value == 3 ? nodal[3] : default;
        V e01 = edges[0], e12 = edges[1], e02 = edges[2];
        V e03 = D.Value == 3 ? edges[3] : default, e13 = D.Value == 3 ? edges[4] : default;
        V e23 = D.Value == 3 ? edges[5] : default;
        V around0 = D.Value == 3 ? e01 + e02 + e03 : e01 + e02;
        V around1 = D.Value == 3 ? e01 + e12 + e13 : e01 + e12;
        V around2 = D.Value == 3 ? e02 + e12 + e23 : e02 + e12;
        V around3 = D.Value == 3 ? e03 + e13 + e23 : default;
        V v01 = v0 + v1, v23 = D.Value == 3 ? v2 + v3 : v2, allVertices = v01 + v23;
        V allEdges = D.Value == 3 ? around0 + e12 + (e13 + e23) : around0 + e12;
        for (int orbit = 0; orbit < 2; orbit++, orbits += 4 * V.Size, values += D.Value + 1)
        {
            V common = V.Fma(allEdges, V.At(orbits, 1), allVertices * V.At(orbits, 0));
            V own = V.At(orbits, 2), near = V.At(orbits, 3);
            values[0] = V.Fma(own, v0, V.Fma(near, around0, common));
            values[1] = V.Fma(own, v1, V.Fma(near, around1, common));
            values[2] = V.Fma(own, v2, V.Fma(near, around2, common));
            if (D.Value == 3)
                values[3] = V.Fma(own, v3, V.Fma(near, around3, common));
        }

        V last = V.Fma(allEdges, V.At(orbits, 1), allVertices * V.At(orbits, 0));
        if (D.Value == 2)
        {
            values[0] = last;
            return;
        }

        V ends = V.At(orbits, 2), edge = V.At(orbits, 3), opposite = V.At(orbits, 4);
        values[0] = V.Fma(ends, v01, V.Fma(edge, e01, V.Fma(opposite, e23, last)));
        values[1] = V.Fma(ends, v0 + v2, V.Fma(edge, e02, V.Fma(opposite, e13, last)));
        values[2] = V.Fma(ends, v0 + v3, V.Fma(edge, e03, V.Fma(opposite, e12, last)));
        values[3] = V.Fma(ends, v1 + v2, V.Fma(edge, e12, V.Fma(opposite, e03, last)));
        values[4] = V.Fma(ends, v1 + v3, V.Fma(edge, e13, V.Fma(opposite, e02, last)));
        values[5] = V.Fma(ends, v23, V.Fma(edge, e23, V.Fma(opposite, e01, last)));
    }

    /// <summary>The transpose of <see cref="Values"/>, with the weights.</summary>
    [MethodImpl(Simd.Hot)]
    public static void IntegrateSources(byte* orbits, V* geometry, V* sources, V* nodal)
    {
        V* a = sources, b = a + D.Value + 1, c = b + D.Value + 1, edges = nodal + D.Value + 1;
        V sumA = D.Value == 3 ? a[0] + a[1] + (a[2] + a[3]) : a[0] + a[1] + a[2];
        V sumB = D.Value == 3 ? b[0] + b[1] + (b[2] + b[3]) : b[0] + b[1] + b[2];
        V at0 = D.Value == 3 ? c[0] + c[1] + c[2] : default, sumC = D.Value == 3 ? at0 + (c[3] + c[4] + c[5]) : c[0];
        V vertex = V.Fma(sumC, V.At(orbits, 8), V.Fma(sumB, V.At(orbits, 4), sumA * V.At(orbits, 0)));
        V edge = V.Fma(sumC, V.At(orbits, 9), V.Fma(sumB, V.At(orbits, 5), sumA * V.At(orbits, 1)));
        V volume = CellMap<V, D>.Volume(geometry), ownA = V.At(orbits, 2), ownB = V.At(orbits, 6);
        if (D.Value == 2)
        {
            nodal[0] = volume * V.Fma(ownA, a[0], V.Fma(ownB, b[0], vertex));
            nodal[1] = volume * V.Fma(ownA, a[1], V.Fma(ownB, b[1], vertex));
            nodal[2] = volume * V.Fma(ownA, a[2], V.Fma(ownB, b[2], vertex));
        }
        else
        {
            V ends = V.At(orbits, 10);
            nodal[0] = volume * V.Fma(ownA, a[0], V.Fma(ownB, b[0], V.Fma(ends, at0, vertex)));
            nodal[1] = volume * V.Fma(ownA, a[1], V.Fma(ownB, b[1], V.Fma(ends, c[0] + c[3] + c[4], vertex)));
            nodal[2] = volume * V.Fma(ownA, a[2], V.Fma(ownB, b[2], V.Fma(ends, c[1] + c[3] + c[5], vertex)));
            nodal[3] = volume * V.Fma(ownA, a[3], V.Fma(ownB, b[3], V.Fma(ends, c[2] + c[4] + c[5], vertex)));
        }

        // Each end of an edge brings half of the common part.
        V half = V.Of(0.5) * edge, nearA = V.At(orbits, 3), nearB = V.At(orbits, 7);
        V end0 = V.Fma(nearA, a[0], V.Fma(nearB, b[0], half)), end1 = V.Fma(nearA, a[1], V.Fma(nearB, b[1], half));
        V end2 = V.Fma(nearA, a[2], V.Fma(nearB, b[2], half));
        if (D.Value == 2)
        {
            edges[0] = volume * (end0 + end1);
            edges[1] = volume * (end1 + end2);
            edges[2] = volume * (end0 + end2);
            return;
        }

        V end3 = V.Fma(nearA, a[3], V.Fma(nearB, b[3], half)), own = V.At(orbits, 11), opposite = V.At(orbits, 12);
        edges[0] = volume * V.Fma(own, c[0], V.Fma(opposite, c[5], end0 + end1));
        edges[1] = volume * V.Fma(own, c[3], V.Fma(opposite, c[2], end1 + end2));
        edges[2] = volume * V.Fma(own, c[1], V.Fma(opposite, c[4], end0 + end2));
        edges[3] = volume * V.Fma(own, c[2], V.Fma(opposite, c[3], end0 + end3));
        edges[4] = volume * V.Fma(own, c[4], V.Fma(opposite, c[1], end1 + end3));
        edges[5] = volume * V.Fma(own, c[5], V.Fma(opposite, c[0], end2 + end3));
    }

    /// <summary>At corner i, the derivative by λⱼ is 4 uᵢⱼ − uⱼ, where uᵢᵢ is uᵢ.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gradients(V* geometry, V* nodal, V* gradients)
    {
        V* edges = nodal + D.Value + 1;
        CellMap<V, D> map = new(geometry);
        V v0 = nodal[0], v1 = nodal[1], v2 = nodal[2], v3 = D.Value == 3 ? nodal[3] : default;
        V e01 = edges[0], e12 = edges[1], e02 = edges[2];
        V e03 = D.Value == 3 ? edges[3] : default, e13 = D.Value == 3 ? edges[4] : default;
        V e23 = D.Value == 3 ? edges[5] : default;
        V four = V.Of(4), x = v0 - v1, y = v0 - v2, z = v0 - v3;
        map.Gradient(V.Fma(four, e01 - v0, x), V.Fma(four, e02 - v0, y), V.Fma(four, e03 - v0, z)).Store(gradients);
        map.Gradient(V.Fma(four, v1 - e01, x), V.Fma(four, e12 - e01, y), V.Fma(four, e13 - e01, z))
            .Store(gradients + D.Value);
        map.Gradient(V.Fma(four, e12 - e02, x), V.Fma(four, v2 - e02, y), V.Fma(four, e23 - e02, z))
            .Store(gradients + 2 * D.Value);
        if (D.Value == 3)
        {
            map.Gradient(V.Fma(four, e13 - e03, x), V.Fma(four, e23 - e03, y), V.Fma(four, v3 - e03, z))
                .Store(gradients + 3 * D.Value);
        }
    }

    /// <summary>
    /// The transpose of <see cref="Gradients"/>, after the linear element's mass, which adds the sum of the corners to
    /// each.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void AddFluxes(V* geometry, V* fluxes, V* nodal)
    {
        V* edges = nodal + D.Value + 1;
        CellMap<V, D> map = new(geometry);
        Vec<V, D> f0 = map.Reference(Vec<V, D>.Load(fluxes)), f1 = map.Reference(Vec<V, D>.Load(fluxes + D.Value));
        Vec<V, D> f2 = map.Reference(Vec<V, D>.Load(fluxes + 2 * D.Value));
        Vec<V, D> f3 = D.Value == 3 ? map.Reference(Vec<V, D>.Load(fluxes + 3 * D.Value)) : default;
        Vec<V, D> all = D.Value == 3 ? f0 + f1 + (f2 + f3) : f0 + f1 + f2;

        // The component along λ₀ is minus the sum of the others.
        V total = all.Sum(), scale = V.Of(4.0 / ((D.Value + 1) * (D.Value + 2))) * CellMap<V, D>.Volume(geometry);
        edges[0] = V.Fma(scale, f0.X - f1.Sum() + (all.X - total), edges[0]);
        edges[1] = V.Fma(scale, f1.Y + f2.X + (all.X + all.Y), edges[1]);
        edges[2] = V.Fma(scale, f0.Y - f2.Sum() + (all.Y - total), edges[2]);
        if (D.Value == 2)
        {
            nodal[0] -= scale * f0.Sum();
            nodal[1] = V.Fma(scale, f1.X, nodal[1]);
            nodal[2] = V.Fma(scale, f2.Y, nodal[2]);
            return;
        }

        V quarter = V.Of(-0.25);
        edges[3] = V.Fma(scale, f0.Z - f3.Sum() + (all.Z - total), edges[3]);
        edges[4] = V.Fma(scale, f1.Z + f3.X + (all.X + all.Z), edges[4]);
        edges[5] = V.Fma(scale, f2.Z + f3.Y + (all.Y + all.Z), edges[5]);
        nodal[0] -= scale * V.Fma(quarter, total, f0.Sum());
        nodal[1] = V.Fma(scale, V.Fma(quarter, all.X, f1.X), nodal[1]);
        nodal[2] = V.Fma(scale, V.Fma(quarter, all.Y, f2.Y), nodal[2]);
        nodal[3] = V.Fma(scale, V.Fma(quarter, all.Z, f3.Z), nodal[3]);
    }
}
