using Plume.Assembly;
using Plume.Problems;

namespace Plume.Tests.Simulation;

/// <summary>Changes to a problem's mesh that a case cannot state.</summary>
internal static class Meshes
{
    extension(Problem problem)
    {
        public Problem Moved(Func<double[], double[]> move)
        {
            Mesh mesh = problem.Mesh;
            double[] coordinates = [.. mesh.Coordinates.Chunk(mesh.Dimension).SelectMany(move)];
            return problem with { Mesh = mesh with { Coordinates = coordinates, IsBox = false } };
        }

        /// <summary>
        /// Adds a group of the faces in the plane of this x whose vertices are all chosen. Its normal is +x.
        /// </summary>
        public Problem WithSheet(string name, double x, Func<double[], bool>? chosen = null)
        {
            Mesh mesh = problem.Mesh;
            bool IsOn(int vertex) =>
                Math.Abs(mesh.Vertex(vertex)[0] - x) < 1e-12 && (chosen?.Invoke(mesh.Vertex(vertex).ToArray()) ?? true);
            double Along(int[] face, int k, int axis) => mesh.Vertex(face[k])[axis] - mesh.Vertex(face[0])[axis];
            double Normal(int[] face) => face.Length == 2
                ? Along(face, 1, 1)
                : Along(face, 1, 1) * Along(face, 2, 2) - Along(face, 1, 2) * Along(face, 2, 1);
            IEnumerable<int> faces =
                mesh.Cells.Chunk(mesh.Dimension + 1).Select(cell => cell.Where(IsOn).Order().ToArray())
                .Where(face => face.Length == mesh.Dimension).DistinctBy(face => string.Join(' ', face))
                .SelectMany(face => Normal(face) > 0 ? face : face.AsEnumerable().Reverse());
            return problem with { Mesh = mesh with { Boundaries = [.. mesh.Boundaries, new(name, null, [.. faces])] } };
        }

        /// <summary>The vertices, the cells and each cell's corners in a random order.</summary>
        public Problem Renumbered(Random random)
        {
            Mesh mesh = problem.Mesh;
            T[] Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => random.Next())];
            int[] olds = Shuffled(Enumerable.Range(0, mesh.VertexCount)), news = [.. Enumerable.Range(0, olds.Length)];
            Array.Sort([.. olds], news);
            return problem with
            {
                Mesh = mesh with
                {
                    IsBox = false,
                    Coordinates = [.. olds.SelectMany(vertex => mesh.Vertex(vertex).ToArray())],
                    Cells = [.. Shuffled(mesh.Cells.Chunk(mesh.Dimension + 1)).SelectMany(Shuffled)
                        .Select(old => news[old])],
                    Boundaries =
                        [.. mesh.Boundaries.Select(side =>
                            side with { Items = [.. side.Items.Select(old => news[old])] })],
                },
            };
        }
    }
}
