namespace Plume.Report;

internal sealed record Picture(Svg Svg, string Caption);
