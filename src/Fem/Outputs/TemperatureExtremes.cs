namespace Plume.Fem;

/// <summary>The least, the mean and the greatest temperature of a place. A peak may lie between the nodes.</summary>
/// <param name="fixedNodes">Those with a given temperature. What passes it beside them is the mesh's overshoot.</param>
internal sealed class TemperatureExtremes(Discretization spaces, int[] fixedNodes)
{
    /// <summary>A judgement: in a cell of any fair shape, each of so many sweeps gains about a digit.</summary>
    private const int Sweeps = 8;

    private readonly Space space = spaces.Temperature;

    public static Temperatures AtNodes(Block field, int lane, (int Node, double Weight)[] weights)
    {
        Interval range = Interval.Of(Array.ConvertAll(weights, entry => field[entry.Node, lane]));
        return new(range.Low, Weights.Mean(weights, field, lane), range.High);
    }

    public Temperatures OnFaces(Block state, Face[] faces)
    {
        // An insulating sheet has a temperature on each side.
        Face[] sides = [.. faces.SelectMany(face => spaces.Sheets.Insulating.Contains(space.Domain.Canonical(face))
            ? space.Domain.Sides(face)
            : [face])];
        return Of(spaces.Heat(state), Weights.OfFaces(new(space, sides)), sides);
    }

    public Temperatures InMaterial(Block state, int? material)
    {
        bool IsChosen(int slot) => material is null || space.Domain.SlotMaterials[slot] == material;
        return Of(
            spaces.Heat(state), Weights.OfSlots(space, IsChosen),
            Enumerable.Range(0, space.Slots).Where(IsChosen).Select(slot => new Face(slot, Opposite: -1)));
    }

    /// <param name="places">Faces, or whole cells.</param>
    private Temperatures Of(Block field, (int Node, double Weight)[] weights, IEnumerable<Face> places)
    {
        double Peak(int sign)
        {
            int node = weights.MaxBy(entry => sign * field[entry.Node, 0]).Node;
            double peak = sign * field[node, 0];
            foreach (Face place in space.Element.Degree == 2 && !fixedNodes.Contains(node) ? places : [])
            {
                for (int k = 0; k < space.Element.Count; k++)
                {
                    if (space.Node(place.Slot, k) == node && !space.Element.Supports[k].Contains(place.Opposite))
                        peak = Math.Max(peak, Climb(field, sign, place, [.. space.Element.Nodes[k]]));
                }
            }
            return sign * peak;
        }

        return new(Peak(-1), Weights.Mean(weights, field, 0), Peak(1));
    }

    /// <summary>Goes to the top of the parabola along one edge's direction after another.</summary>
    private double Climb(Block field, int sign, Face place, double[] at)
    {
        int[][] edges = Array.FindAll(Simplex.Edges(spaces.Dimension), edge => !edge.Contains(place.Opposite));
        double top = double.NegativeInfinity;
        for (int move = 0; move < Sweeps * edges.Length; move++)
        {
            int[] edge = edges[move % edges.Length];
            double room = at[edge[0]] + at[edge[1]];
            double MoveTo(double fraction)
            {
                at[edge[0]] = room * (1 - fraction);
                at[edge[1]] = room * fraction;
                return sign * space.Value(field, 0, place.Slot, at);
            }

            double start = MoveTo(0), middle = MoveTo(0.5), end = MoveTo(1), bend = start - 2 * middle + end;
            top = MoveTo(bend < 0 ? Math.Clamp(0.5 + (start - end) / (4 * bend), 0, 1) : end > start ? 1 : 0);
        }
        return top;
    }
}
