namespace Plume.Problems;

/// <summary>The symbols that are not parameters. Those with # are Plume's own: no user can type them.</summary>
internal static class Symbols
{
    public const string Time = "t", Temperature = "T", Conductivity = "#conductivity";

    /// <summary>A cell's place in the list of materials.</summary>
    public const string Material = "#material";

    public static string[] Axes { get; } = ["x", "y", "z"];

    /// <summary>The components of a face's outward normal.</summary>
    public static string[] Normal { get; } = ["#nx", "#ny", "#nz"];
}
