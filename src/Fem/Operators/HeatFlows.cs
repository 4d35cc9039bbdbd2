namespace Plume.Fem;

/// <summary>
/// Measures heat flows. At a fixed temperature the flow is the residual of the unconstrained equations, which converges
/// twice as fast as the wall gradient. Where such faces meet, they weight a node's residual by their areas.
/// </summary>
internal sealed class HeatFlows
{
    private readonly BoussinesqEquations equations;
    private readonly Discretization spaces;
    private readonly BoundarySet boundaries;
    private readonly Sources sources;
    private readonly Coefficients coefficients;
    private readonly MemberSet members;
    private readonly BlockMath math;
    private readonly CellLoop dirichletCells;
    private readonly Dictionary<Face, int> places = [];
    private readonly int[] dirichletNodes;
    private readonly double[] dirichletWeights, loads, faceFlows;
    private readonly int[][] patchFaces;
    private readonly int nodesPerFace;
    private readonly Block capacities;
    private readonly Func<int, double> capacityOf;
    private readonly FaceQuadrature movingVelocity, movingTemperature;
    private int? capacitiesVersion;

    public HeatFlows(
        BoussinesqEquations equations, Discretization spaces, BoundarySet boundaries, Sources sources,
        Coefficients coefficients, MemberSet members, Workspace workspace)
    {
        this.equations = equations;
        this.spaces = spaces;
        this.boundaries = boundaries;
        this.sources = sources;
        this.coefficients = coefficients;
        this.members = members;
        math = workspace.Math;
        Domain domain = spaces.Domain;
        Space space = spaces.Temperature;
        ThermalBoundaries thermal = boundaries.Thermal;
        nodesPerFace = space.Element.FaceNodes[0].Length;
        foreach (Face face in thermal.DirichletFaces
            .Concat(thermal.Natural.SelectMany(boundary => boundary.Faces.Faces)))
        {
            places[face] = places.Count;
        }
        loads = new double[places.Count * nodesPerFace];
        faceFlows = new double[places.Count];
        patchFaces = [.. boundaries.Patches
            .Select(boundary => boundary.Faces.Where(places.ContainsKey).Select(face => places[face]).ToArray())];

        dirichletNodes = [.. thermal.DirichletFaces.SelectMany(space.Nodes)];
        dirichletWeights =
            [.. thermal.DirichletFaces.SelectMany(face => Enumerable.Repeat(domain.Area(face), nodesPerFace))];
        double[] areas = new double[space.Count];
        for (int i = 0; i < dirichletNodes.Length; i++)
            areas[dirichletNodes[i]] += dirichletWeights[i];
        for (int i = 0; i < dirichletNodes.Length; i++)
            dirichletWeights[i] /= areas[dirichletNodes[i]];
        bool TouchesDirichlet(int group)
        {
            int count = space.Element.Count * Simd.Floats;
            foreach (int node in space.Indices.Slice((long)group * count, count))
            {
                if (areas[node] > 0)
                    return true;
            }
            return false;
        }

        dirichletCells = new(
            spaces, [.. Enumerable.Range(0, domain.Groups).Where(TouchesDirichlet)], workspace.Team, workspace.Arena);
        capacities = workspace.Arena.Block(space.Rows);
        capacityOf = slot => domain.MaterialOf(slot).Capacity;
        movingVelocity = new(spaces.Velocity, [.. boundaries.Flow.MovingFaces]);
        movingTemperature = new(space, movingVelocity.Faces);
    }

    public HeatBalance NewBalance() => new(members.Count, patchFaces.Length, loads.Length);

    /// <summary>A face's part of <see cref="HeatBalance.Loads"/>: empty if it is insulated.</summary>
    public ReadOnlySpan<double> Loads(HeatBalance balance, Face face) =>
        places.TryGetValue(face, out int place) ? balance.Loads.AsSpan(place * nodesPerFace, nodesPerFace) : [];

    /// <summary>Adds a block's members to a balance.  The state solves the equations.</summary>
    /// <param name="residual">A state to work in.</param>
    public void Measure(in Equations posed, Block state, Block residual, HeatBalance balance)
    {
        equations.Residual(
            equations.TermsOf(posed with { Newton = false }, Part.Heat), posed, state, residual, dirichletCells);
        Block temperature = spaces.Heat(state);
        PerMember released = sources.Released(posed.Block, posed.Time);
        PerMember stored = posed.Rate.IsEmpty ? 0 : math.Sum(spaces.Heat(posed.Rate), Capacities());
        double weight = 1.0 / members.Count;
        for (int lane = 0; lane < members.Lanes(posed.Block); lane++)
        {
            int member = members.Member(posed.Block, lane);
            FindLoads(temperature, spaces.Heat(residual), lane, member, posed.Time);
            Array.Clear(faceFlows);
            for (int i = 0; i < loads.Length; i++)
            {
                faceFlows[i / nodesPerFace] += loads[i];
                balance.Loads[i] += weight * loads[i];
                balance.TotalFlow += weight * loads[i];
            }
            for (int boundary = 0; boundary < patchFaces.Length; boundary++)
            {
                double flow = 0;
                foreach (int face in patchFaces[boundary])
                    flow += faceFlows[face];
                balance.MemberFlows[member * patchFaces.Length + boundary] = flow;
                balance.Flows[boundary] += weight * flow;
            }
            balance.Released += weight * released[lane];
            balance.Stored += weight * stored[lane];
            balance.Carried += weight * Carried(state, lane);
            balance.Noise += weight * 1e-9 * Math.Abs(temperature[0, lane]) * boundaries.Flow.Area
                / boundaries.Flow.HydraulicDiameter;
        }
    }

    /// <summary>Each node's weight of the heat capacity.</summary>
    private Block Capacities()
    {
        if (capacitiesVersion == coefficients.Version)
            return capacities;
        capacitiesVersion = coefficients.Version;
        capacities.Span.Clear();
        spaces.Temperature.AddIntegrals(capacities.Span, capacityOf);
        return capacities;
    }

    private void FindLoads(Block temperature, Block residual, int lane, int member, double time)
    {
        Span<double> reactions = residual.Span;
        for (int i = 0; i < dirichletNodes.Length; i++)
            loads[i] = dirichletWeights[i] * reactions[dirichletNodes[i] * residual.Width + lane];
        Span<double> rest = loads.AsSpan(dirichletNodes.Length);
        rest.Clear();
        foreach (NaturalBoundary boundary in boundaries.Thermal.Natural)
        {
            boundary.Update(temperature, lane, member, time);
            for (int point = 0; point < boundary.Faces.Count; point++)
            {
                double heat = boundary.Faces.Weights[point] * boundary.Flux[point];
                ReadOnlySpan<double> functions = boundary.Faces.Functions(point);
                for (int k = 0; k < nodesPerFace; k++)
                    rest[point / boundary.Faces.PointsPerFace * nodesPerFace + k] += heat * functions[k];
            }
            rest = rest[(boundary.Faces.Faces.Length * nodesPerFace)..];
        }
    }

    private double Carried(Block state, int lane)
    {
        double sum = 0;
        for (int point = 0; point < movingVelocity.Count; point++)
        {
            Face face = movingVelocity.Faces[point / movingVelocity.PointsPerFace];
            double heat = movingVelocity.Weights[point] * movingTemperature.Value(spaces.Heat(state), lane, point);
            for (int axis = 0; axis < spaces.Dimension; axis++)
            {
                sum -= heat * spaces.Domain.OutwardNormal(face, axis) * movingVelocity.Value(
                    spaces.Field(state, axis), lane, point);
            }
        }
        return sum;
    }
}
