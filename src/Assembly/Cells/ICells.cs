namespace Plume.Assembly;

/// <summary>
/// What the compiler knows of the cells: their dimension, and perhaps that every field on them is plain, in the sense
/// of <see cref="CellBasis{V, D}"/>. The same source then compiles with constant sizes, and without the other paths.
/// </summary>
internal interface ICells : ISize
{
    static abstract bool ArePlain { get; }
}

internal readonly struct Triangles : ICells
{
    public static int Value => 2;

    public static bool ArePlain => false;
}

internal readonly struct Tetrahedra : ICells
{
    public static int Value => 3;

    public static bool ArePlain => false;
}

internal readonly struct PlainTriangles : ICells
{
    public static int Value => 2;

    public static bool ArePlain => true;
}

internal readonly struct PlainTetrahedra : ICells
{
    public static int Value => 3;

    public static bool ArePlain => true;
}
