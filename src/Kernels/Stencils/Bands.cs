namespace Plume.Kernels;

/// <summary>Divides a lattice's rows among workers for good, so that each row stays in one core's cache.</summary>
internal readonly record struct Bands(int Count, int Ny)
{
    /// <summary>Twice the four rows that a wall's formulae read, which must not reach into another band.</summary>
    private const int MinRows = 8;

    /// <summary>A judgement of the least work that repays a band's barriers.</summary>
    private const int MinNodes = 1500;

    public static Bands For(Lattice lattice, int workers) =>
        new(Math.Clamp(Math.Min(lattice.Ny / MinRows, lattice.Nx * lattice.Ny / MinNodes), 1, workers), lattice.Ny);

    /// <summary>A band's first row. The cuts before the first band and after the last are the walls.</summary>
    public int Cut(int band) => (int)((long)Ny * band / Count);

    public (int Start, int End) Rows(int band) => (Cut(band), band == Count - 1 ? Ny + 1 : Cut(band + 1));

    public (int Start, int End) InnerRows(int band) => (Math.Max(Cut(band), 1), Cut(band + 1));
}
