namespace Plume.Fem;

/// <summary>A formula at the points of some faces. Where it is rough, its <see cref="Projection"/> stands in.</summary>
internal sealed class FaceData
{
    private readonly Formula formula;
    private readonly Projection? projection;
    private readonly double[] corners;
    private (int, double, int)? held;

    public FaceData(FaceQuadrature faces, Formula formula, MemberParameters members)
    {
        Faces = faces;
        this.formula = formula;
        Values = new double[formula.Outputs * faces.Count];
        projection = Projection.For(formula, members, faces.Rule);
        IsRough = new bool[faces.Faces.Length];
        corners = [.. (projection is null ? [] : faces.Faces).SelectMany(faces.Domain.Vertices)
            .SelectMany(vertex => faces.Domain.Mesh.Vertex(vertex).ToArray())];
    }

    public FaceQuadrature Faces { get; }

    public string Key => formula.Key;

    public bool CanBeRough => projection is not null;

    /// <summary>An output that must not turn negative. On a face where it would, all outputs take their means.</summary>
    public int? NotNegative { get; init; }

    /// <summary>Output after output.</summary>
    public double[] Values { get; }

    /// <summary>By face.</summary>
    public bool[] IsRough { get; }

    public void Evaluate(int member, double time)
    {
        if (held == formula.Stamp(member, time))
            return;
        held = null;
        formula.Evaluate(Faces.Positions, member, time, Values);
        projection?.Pose(member, time);
        int each = Faces.Domain.Dimension * Faces.Domain.Dimension;
        for (int face = 0; face < IsRough.Length && projection is not null; face++)
        {
            IsRough[face] = projection.TryProject(corners.AsSpan(face * each, each));
            if (IsRough[face])
                Take(projection, face);
        }
        held = formula.Stamp(member, time);
    }

    private void Take(Projection projected, int face)
    {
        bool flatten = false;
        for (int point = 0; point < Faces.PointsPerFace && NotNegative is int output; point++)
            flatten |= projected.Value(output, point) < 0;
        for (int i = 0; i < formula.Outputs * Faces.PointsPerFace; i++)
        {
            (int output, int point) = Math.DivRem(i, Faces.PointsPerFace);
            Values[output * Faces.Count + face * Faces.PointsPerFace + point] =
                flatten ? projected.Mean(output) : projected.Value(output, point);
        }
    }
}
