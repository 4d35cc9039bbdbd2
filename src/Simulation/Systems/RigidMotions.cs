using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;

namespace Plume.Simulation.Systems;

/// <summary>Finds the translations and rotations that the walls of a body of fluid allow.</summary>
internal static class RigidMotions
{
    /// <summary>A polygon's normals are not quite a circle's, so a motion may cross the walls by this share of its speed.</summary>
    private const double MostCrossing = 5e-3;

    /// <summary>Calls back with a state that holds each motion in turn.</summary>
    public static void ForEach(Model model, Action<Block> use)
    {
        if (!model.Flow.Slips)
            return;
        Space space = model.Spaces.Velocity;
        int d = model.Dimension;
        int RegionOf(int node) => model.Flow.RegionOf(space.Home(node).Slot);
        foreach (int region in Enumerable.Range(0, model.Flow.Regions.Count).Except(model.Flow.Fixed.Nodes.Select(RegionOf)))
        {
            using Arena arena = new();
            int[] nodes = [.. Enumerable.Range(0, space.Count).Where(node => RegionOf(node) == region)];
            Block onWall = arena.Block(model.Spaces.Rows), across = arena.Block(model.Spaces.Rows);
            foreach (int row in model.Flow.Slip.HeldRows)
            {
                across[row, 0] = 1;
                for (int axis = 0; axis < d; axis++)
                    onWall[axis * space.Rows + row % space.Rows, 0] = 1;
            }

            // Gram-Schmidt on the components across the walls leaves the combinations that have none.
            List<Block> blocked = [];
            foreach (Block motion in Candidates(model, nodes, arena))
            {
                model.Flow.Slip.Turn(motion);
                foreach (Block other in blocked)
                {
                    double share = model.Math.Dot(motion, other, across)[0] / model.Math.Dot(other, other, across)[0];
                    model.Math.Combine(motion, [motion, other], [1, -share]);
                }
                if (model.Math.Dot(motion, motion, across)[0] > MostCrossing * MostCrossing * model.Math.Dot(motion, motion, onWall)[0])
                {
                    blocked.Add(motion);
                    continue;
                }
                model.Flow.Slip.Turn(motion, back: true);
                use(motion);
            }
        }
    }

    private static IEnumerable<Block> Candidates(Model model, int[] nodes, Arena arena)
    {
        Space space = model.Spaces.Velocity;
        double Offset(int node, int axis) => space.Position(node, axis) - (model.Domain.Low[axis] + model.Domain.High[axis]) / 2;
        for (int i = 0; i < model.Dimension; i++)
        {
            Block translation = arena.Block(model.Spaces.Rows);
            Array.ForEach(nodes, node => translation[i * space.Rows + node, 0] = 1);
            yield return translation;
        }
        for (int i = 0; i < model.Dimension; i++)
        {
            for (int j = 0; j < i && model.Problem.Mesh.Twins is null; j++)
            {
                Block rotation = arena.Block(model.Spaces.Rows);
                foreach (int node in nodes)
                    (rotation[i * space.Rows + node, 0], rotation[j * space.Rows + node, 0]) = (Offset(node, j), -Offset(node, i));
                yield return rotation;
            }
        }
    }
}
