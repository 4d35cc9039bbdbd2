namespace Plume.Kernels;

/// <summary>
/// Numbers of 16 bits: a float's sign, the lowest 6 bits of its exponent and the highest 9 of its fraction. So they
/// lie below 2⁻⁶³, and a run of them shares a scale. The standard format's 5 bits of exponent would not span the
/// entries of different fields, and bfloat16's 7 bits of fraction double some cases' iterations.
/// </summary>
internal static class Halves
{
    public const int DroppedBits = 14, FractionBits = 23, Rounding = 1 << (DroppedBits - 1);

    /// <summary>The bits of a float that a half keeps, and the least that make a normal number.</summary>
    public const int KeptBits = unchecked((int)0x9FFFC000), LeastNormal = 1 << FractionBits;

    /// <summary>The exponent of the scale that fits a magnitude, with room to round up.</summary>
    public static int Shift(float largest) =>
        Math.Max((BitConverter.SingleToInt32Bits(largest) >> FractionBits & 0xFF) - 62, 1);
}
