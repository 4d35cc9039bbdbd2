namespace Plume.Fem;

/// <summary>
/// A problem on a coarser mesh, for T − level. The flow is the same, but the plain form's error ½ T ∇·u is least when T
/// is centred on zero. On a coarse mesh that error makes false turning points long before the boundary layers are lost.
/// </summary>
/// <param name="VertexTargets">For each fine vertex, the coarse one that it became.</param>
internal sealed record CoarseStatement(Problem Problem, double Level, int[] VertexTargets)
{
    /// <summary>Null if the mesh hardly coarsens. The thresholds and the tolerance are judgements.</summary>
    /// <param name="given">The range of the temperatures to centre, if any.</param>
    public static CoarseStatement? Of(Problem fine, Domain domain, Interval given)
    {
        bool centred = given.IsEmpty || Math.Abs(given.Middle) <= 0.005 * given.Width;
        double level = centred || fine.Exact is not null ? 0 : given.Middle;
        MeshCoarsening coarsening = new(fine.Mesh, Features(domain), RatioFor(fine));
        if (coarsening.Coarse.CellCount > 0.6 * fine.Mesh.CellCount || !Periodicity.IsResolved(coarsening.Coarse))
            return null;
        int[] slots = domain.SlotsOfCells();
        int[] Cells(int material) => [.. Enumerable.Range(0, coarsening.CellOrigins.Count)
            .Where(cell => domain.SlotMaterials[slots[coarsening.CellOrigins[cell]]] == material)];
        MeshGroup[] regions = [.. fine.Solids.Select((solid, i) => new MeshGroup(solid.Name, null, Cells(i + 1)))];
        Problem coarse = (level == 0 ? fine : Shift(fine, level)) with
        {
            Mesh = coarsening.Coarse with { Regions = regions },
            Solids = [.. fine.Solids.Select(solid => fine.Mesh.IsBox ? solid : solid with { Box = null })],
            Solver = new(LinearSolverKind.Auto, StatedTolerance: 1e-5),
        };
        return new(coarse, level, coarsening.VertexTargets);
    }

    /// <summary>
    /// That of the two meshes' spacings. A small mesh in 3D, if halved, is too coarse to reach the full load or to test
    /// stability. So it keeps as many cells as are quick to factorise, but at most about a third.
    /// </summary>
    private static double RatioFor(Problem fine)
    {
        const double Gentlest = 1.5, QuickTetrahedra = 6000;

        // Which steady state a patterned first guess leads to can turn on the coarse mesh. Cases that count on theirs
        // were written for a halved one.
        return fine.Mesh.Dimension == 2 || fine.Initial is { Temperature.Value: null }
            ? 2
            : Math.Clamp(Math.Cbrt(fine.Mesh.CellCount / QuickTetrahedra), Gentlest, 2);
    }

    private static Problem Shift(Problem problem, double level)
    {
        Problem shifted = problem.Map(datum =>
            datum.Value.Substitute(Symbols.Temperature, Expression.Symbol(Symbols.Temperature) + level)
            - (datum.Unit == UnitOf.Temperature ? level : 0));
        // The buoyancy of the level becomes a body force, so that the pressure stays as it is.
        Physics physics = shifted.Physics;
        Expression lift = physics.ViscousFactor * level * physics.Rayleigh;
        Expression[] force = [.. problem.Up().Select((up, axis) => lift * up + (physics.BodyForce?[axis] ?? 0))];
        return shifted with { Physics = physics with { BodyForce = force } };
    }

    /// <summary>
    /// The faces in a group, on the outside or between materials, labelled by their groups and materials.
    /// </summary>
    private static List<(int[], int)> Features(Domain domain)
    {
        ILookup<Face, int> groups = domain.Mesh.Boundaries
            .SelectMany((group, i) => domain.Faces(group).Select(face => (face: domain.Canonical(face), i)))
            .ToLookup(pair => pair.face, pair => pair.i);
        (int Near, int Far) Sides(Face face) =>
            (domain.SlotMaterials[face.Slot], domain.Across(face) < 0 ? -1 : domain.SlotMaterials[domain.Across(face)]);
        HashSet<Face> faces = [.. groups.Select(group => group.Key)];
        for (int i = 0; i < domain.Neighbours.Length; i++)
        {
            Face face = new(i / domain.Corners, i % domain.Corners);
            if ((uint)domain.Across(face) > face.Slot && Sides(face).Near != Sides(face).Far
                && !domain.IsPadding(face.Slot))
            {
                faces.Add(face);
            }
        }
        return [.. faces
            .GroupBy(face => (
                Math.Min(Sides(face).Near, Sides(face).Far), Math.Max(Sides(face).Near, Sides(face).Far),
                string.Join(',', groups[face])))
            .SelectMany((alike, label) => alike.Select(face => (domain.Vertices(face), label)))];
    }
}
