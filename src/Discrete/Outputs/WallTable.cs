namespace Plume.Discrete;

/// <summary>The local heat transfer along a boundary.</summary>
internal static class WallTable
{
    public static Table Of(
        string name, int dimension,
        IEnumerable<(double[] Point, double Temperature, double Flux, double GradientFlux)> nodes) => new(
        TableKind.Wall,
        name,
        [
            .. Enumerable.Range(0, dimension).Select(Quantities.Coordinate),
            Quantities.Temperature, Quantities.HeatFlux, Quantities.Nusselt, Quantities.NusseltGradient,
        ],
        [.. nodes.Select(node =>
            (double[])[.. node.Point, node.Temperature, node.Flux, Math.Abs(node.Flux), Math.Abs(node.GradientFlux)])]);
}
