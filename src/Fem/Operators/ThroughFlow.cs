namespace Plume.Fem;

/// <summary>What the fluid carries through some faces, into their cells.</summary>
internal sealed class ThroughFlow(Discretization spaces, Face[] faces)
{
    private readonly FaceQuadrature velocity = new(spaces.Velocity, faces);
    private readonly FaceQuadrature temperature = new(spaces.Temperature, faces);

    /// <summary>The heat is counted from T = 0.</summary>
    public (double Volume, double Heat) Of(Block state, int lane)
    {
        double volume = 0, heat = 0;
        for (int point = 0; point < velocity.Count; point++)
        {
            Face face = faces[point / velocity.PointsPerFace];
            double inflow = 0;
            for (int axis = 0; axis < spaces.Dimension; axis++)
            {
                inflow -= spaces.Domain.OutwardNormal(face, axis)
                    * velocity.Value(spaces.Field(state, axis), lane, point);
            }

            volume += velocity.Weights[point] * inflow;
            heat += velocity.Weights[point] * inflow * temperature.Value(spaces.Heat(state), lane, point);
        }
        return (volume, heat);
    }
}
