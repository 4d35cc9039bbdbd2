namespace Plume.Discrete;

/// <summary>The local heat transfer along a boundary.</summary>
internal static class WallTable
{
    public static Table Of(
        string name, int dimension, double difference,
        IEnumerable<(double[] Point, double Temperature, double Flux, double GradientFlux)> nodes) => new(
        TableKind.Wall,
        name,
        [
            .. Enumerable.Range(0, dimension).Select(Quantities.Coordinate),
            Quantities.Temperature, Quantities.HeatFlux, Quantities.Nusselt, Quantities.NusseltGradient,
        ],
        [.. nodes.Select(node => (double[])
        [
            .. node.Point, node.Temperature, node.Flux, HistoryLayout.NusseltOf(node.Flux, difference),
            HistoryLayout.NusseltOf(node.GradientFlux, difference),
        ])]);
}
