namespace Plume.Kernels;

/// <summary>
/// The operations of one vector register. A kernel written against them compiles to each instruction set.
/// </summary>
internal unsafe interface ILanes<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract V operator +(V a, V b);

    static abstract V operator -(V a, V b);

    static abstract V operator *(V a, V b);

    static abstract V operator /(V a, V b);

    static abstract V All(T value);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract V Fma(V a, V b, V c);

    /// <summary>
    /// sum += a b. In this form the compiler makes one instruction of it, where assigning <see cref="Fma"/> takes a
    /// copy.
    /// </summary>
    static abstract void Accumulate(ref V sum, V a, V b);

    /// <summary>The same with one number for b, which AVX-512 loads in that instruction too.</summary>
    static abstract void Accumulate(ref V sum, V a, T* b);

    static abstract V Abs(V a);

    static abstract V Sqrt(V a);

    /// <summary>
    /// Lane i takes the lane of <paramref name="values"/> that the bits of index i name, or zero if there is none.
    /// </summary>
    static abstract V Permute(V values, V indices);

    /// <summary>For lanes of doubles only.</summary>
    static abstract V Gather(double* source, int* indices);

    /// <summary>For lanes of doubles only. The lanes go one at a time, so indices may repeat.</summary>
    static abstract void ScatterAdd(double* target, int* indices, V values);

    /// <summary>For lanes of doubles only: rounds them to floats.</summary>
    static abstract void StoreNarrow(V a, float* target);

    /// <summary>Loads a double into each lane, rounded if the lanes are floats.</summary>
    static abstract V FromDoubles(double* source);

    static abstract void ToDoubles(V a, double* target);
}
