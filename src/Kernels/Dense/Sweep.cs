using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plume.Kernels;

/// <summary>
/// Block LU of a dense matrix by Gauss-Jordan sweeps: [A B; C D] becomes [A⁻¹, A⁻¹B; −CA⁻¹, D − CA⁻¹B].
/// That is a little more arithmetic than triangular factors, but all of it runs in <see cref="Tiles{V, T}"/>,
/// and each later solve is a plain product. Pivots are taken in the order given.
/// </summary>
/// <param name="stride">The distance between columns: whole vectors, covering the size.</param>
[SkipLocalsInit]
internal readonly unsafe struct Sweep<V, T>(T* matrix, int size, nint stride)
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A tile has 6 columns, and 96 is a multiple of those and of 16 lanes.</summary>
    public const int PanelWidth = 96;

    private const int NarrowestPanel = 6;

    /// <summary>A judgement: a million times <see cref="Tiny"/>, which leaves room for sums of it.</summary>
    private const double ZeroPivot = 1e-24;

    /// <summary>
    /// Stands for zero wherever a sum starts. The entries of an inverse decay with distance, and would otherwise pass
    /// through the subnormals, on which many processors are a hundred times slower. Its last bit is a normal float.
    /// </summary>
    public static T Tiny
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>(1e-30f) : Unsafe.BitCast<double, T>(1e-30);
    }

    /// <summary>
    /// Rounds to about 1e-23, which removes sums of <see cref="Tiny"/>: a field that nothing drives stays exactly zero.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static V WithoutTiny(V values)
    {
        V shift = V.Of(typeof(T) == typeof(float) ? 1e-16 : 1e-7);
        return values + shift - shift;
    }

    /// <summary>Eliminates the leading <paramref name="pivots"/> unknowns.</summary>
    public void Eliminate(int pivots, Team team)
    {
        for (int first = 0; first < pivots; first += PanelWidth)
        {
            int end = Math.Min(first + PanelWidth, pivots);
            SweepPanel(first, end);
            UpdateOthers update = new(this, size, first, end, team);
            team.Run(ref update);
        }
    }

    private void SweepPanel(int first, int end)
    {
        if (end - first <= NarrowestPanel)
        {
            for (int pivot = first; pivot < end; pivot++)
                SweepColumn(pivot, first, end);
            return;
        }
        int middle = first + Arena.RoundUp((end - first) / 2, NarrowestPanel);
        SweepPanel(first, middle);
        Update(first, middle, middle, end);
        SweepPanel(middle, end);
        Update(middle, end, first, middle);
    }

    [MethodImpl(Simd.Hot)]
    private void SweepColumn(int pivot, int first, int end)
    {
        T* column = matrix + pivot * stride;
        int rows = size;

        // A zero pivot belongs to an unknown that no equation holds: it stays zero.
        T inverse = T.Abs(column[pivot]) < T.CreateTruncating(ZeroPivot) ? T.Zero : T.One / column[pivot];
        V scale = V.All(-inverse);
        for (int j = first; j < end; j++)
        {
            if (j == pivot)
                continue;
            T* other = matrix + j * stride;
            T ratio = other[pivot] * inverse;
            V factor = V.All(-ratio);
            for (int i = 0; i < rows; i += V.Count)
                *(V*)(other + i) = V.Fma(*(V*)(column + i), factor, *(V*)(other + i));
            other[pivot] = ratio;
        }
        for (int i = 0; i < rows; i += V.Count)
            *(V*)(column + i) *= scale;
        column[pivot] = inverse;
    }

    /// <summary>Applies the swept columns [first, end) to the columns [from, to).</summary>
    [MethodImpl(Simd.Hot)]
    private void Update(int first, int end, int from, int to)
    {
        // Judgements: the pivot rows of four tiles stay in the L1 cache, and so many rows of the panel in the L2.
        const int Group = 4 * Tiles<V, T>.Columns, Rows = 512;
        int depth = end - first;
        T* pivotRows = stackalloc T[Group * PanelWidth];
        for (; from < to; from += Group)
        {
            int columns = Math.Min(Group, to - from);
            for (int j = 0; j < columns; j++)
                Take(matrix + (from + j) * stride + first, pivotRows + j * PanelWidth, depth);
            Strided<T> taken = new(pivotRows, 1, PanelWidth);
            for (int top = 0; top < size; top += Rows)
            {
                Tiles<V, T>.MultiplyAdd(
                    Math.Min(Rows, size - top), columns, depth, matrix + first * stride + top, stride, taken,
                    matrix + from * stride + top, stride);
            }
        }
    }

    /// <summary>Copies values out, and leaves <see cref="Tiny"/> in their place.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Take(T* source, T* target, int count)
    {
        int i = 0;
        for (; i + V.Count <= count; i += V.Count)
        {
            *(V*)(target + i) = *(V*)(source + i);
            *(V*)(source + i) = V.All(Tiny);
        }
        for (; i < count; i++)
        {
            target[i] = source[i];
            source[i] = Tiny;
        }
    }

    private readonly struct UpdateOthers(Sweep<V, T> sweep, int size, int first, int end, Team team) : ITeamJob
    {
        public void Run(int worker)
        {
            int width = end - first;
            (int from, int to) = team.Range(size - width, worker);
            sweep.Update(first, end, from, Math.Min(to, first));
            sweep.Update(first, end, Math.Max(from, first) + width, to + width);
        }
    }
}
