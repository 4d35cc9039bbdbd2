namespace Plume.Kernels;

/// <summary>
/// The operations of one vector register. A kernel written against them compiles to each instruction set, and to
/// either precision. A <c>void*</c> leads to numbers of the lanes' own precision.
/// </summary>
internal unsafe interface ILanes<V>
    where V : unmanaged, ILanes<V>
{
    static abstract int Count { get; }

    /// <summary>The bytes of one lane.</summary>
    static abstract int Size { get; }

    static abstract V operator +(V a, V b);

    static abstract V operator -(V a, V b);

    static abstract V operator *(V a, V b);

    static abstract V operator /(V a, V b);

    /// <summary>A number in every lane, rounded if the lanes are floats.</summary>
    static abstract V Of(double value);

    /// <summary>One entry of a table in every lane.</summary>
    static abstract V At(void* table, nint index);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract V Fma(V a, V b, V c);

    /// <summary>
    /// sum += a b. In this form the compiler makes one instruction of it, where assigning <see cref="Fma"/> takes a
    /// copy.
    /// </summary>
    static abstract void Accumulate(ref V sum, V a, V b);

    /// <summary>The same with one entry of a table for b, which AVX-512 loads in that instruction too.</summary>
    static abstract void Accumulate(ref V sum, V a, void* table, nint index);

    static abstract V Abs(V a);

    /// <summary>Either value, if one is not a number.</summary>
    static abstract V Max(V a, V b);

    static abstract V Sqrt(V a);

    /// <summary>
    /// Lane i takes the lane of <paramref name="values"/> that the bits of index i name, or zero if there is none.
    /// </summary>
    static abstract V Permute(V values, V indices);

    /// <summary>The even lanes of two vectors (parity 0), or the odd ones (1).</summary>
    static abstract V Unzip(V low, V high, int parity);

    /// <summary>The inverse: the lower (0) or the upper half (1) of the two vectors' lanes in turn.</summary>
    static abstract V Zip(V even, V odd, int half);

    /// <summary>
    /// Fills the lanes with rows of 1, 2 or 4 numbers, each by one load. Row i starts at stride × indices[i]. The row
    /// and the stride must be constants, and the row must fit in a vector.
    /// </summary>
    static abstract V Gather(void* source, int* indices, int row, int stride);

    /// <summary>Adds to the same rows. They go one at a time, so indices may repeat.</summary>
    static abstract void ScatterAdd(void* target, int* indices, int row, int stride, V values);

    /// <summary>For lanes of doubles only: rounds them to floats.</summary>
    static abstract void StoreNarrow(V a, float* target);

    /// <summary>For lanes of floats only: rounds them, over 2^shift, to <see cref="Halves"/>.</summary>
    static abstract void StoreHalves(V a, int shift, short* target);

    static abstract V FromHalves(short* source);

    /// <summary>Loads a double into each lane. Lanes of floats take their upper half from a second place.</summary>
    static abstract V FromDoubles(double* source, double* upper);

    static abstract void ToDoubles(V a, double* target);
}

/// <summary>A register whose lanes are known to be of type T.</summary>
internal interface ILanes<V, T> : ILanes<V>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    static abstract V All(T value);
}
