using System.Numerics;
using System.Runtime.InteropServices;

namespace Plume.Assembly;

/// <summary>
/// Finds a mesh of up to twice the spacing, by keeping at least an independent set of vertices and collapsing each
/// other one onto a neighbour. Boundaries, named faces and material interfaces stay where they are, but for the
/// cutting of curves.
/// </summary>
internal sealed class EdgeCollapse
{
    /// <summary>Judgements of quality against coarseness: a face may turn by 25°, and a cell shrink to 30%.</summary>
    private const double MinCosine = 0.9, MinVolume = 0.3;

    /// <summary>Of the heated part's 4,623 cells, one pass leaves 2,314, three leave 1,051 and six 918.</summary>
    private const int Passes = 3;

    private readonly Mesh mesh;
    private readonly int dimension;
    private readonly Complex cells, faces;
    private readonly int[] labels, targets;
    private readonly bool[] kept;

    /// <param name="features">The faces to preserve. Those with the same label may merge.</param>
    public EdgeCollapse(Mesh mesh, IReadOnlyList<(int[] Vertices, int Label)> features, double ratio)
    {
        this.mesh = mesh;
        dimension = mesh.Dimension;
        cells = new([.. mesh.Cells], dimension + 1, mesh.VertexCount);
        faces = new([.. features.SelectMany(face => face.Vertices)], dimension, mesh.VertexCount);
        labels = [.. features.Select(face => face.Label)];
        targets = [.. Enumerable.Range(0, mesh.VertexCount)];
        kept = ChooseVertices();
        if (ratio < 2)
            Spare(kept.Length / Math.Pow(ratio, dimension));

        // Periodic sides must still match.
        foreach ((int vertex, int twin) in (mesh.Twins ?? []).Index().Where(pair => pair.Index != pair.Item))
            kept[vertex] = kept[twin] = true;

        // A vertex that cannot go at first may find a way once its neighbours have gone.
        for (int pass = 0; pass < Passes; pass++)
        {
            for (int vertex = 0; vertex < targets.Length; vertex++)
            {
                if (!kept[vertex] && targets[vertex] == vertex)
                    TryCollapse(vertex);
            }
        }
    }

    /// <summary>For each vertex, the one that it has become.</summary>
    public int[] Targets => targets;

    /// <summary>Corners choose first, then edges and faces, so that each is coarsened evenly along itself.</summary>
    private bool[] ChooseVertices()
    {
        int[] ranks = new int[targets.Length];
        for (int vertex = 0; vertex < ranks.Length; vertex++)
        {
            ranks[vertex] = faces.Around(vertex).IsEmpty
                ? 0
                : faces.Around(vertex).ToArray().DistinctBy(face => labels[face]).Count();
        }
        bool[] chosen = new bool[ranks.Length], covered = new bool[ranks.Length];
        foreach (int vertex in Enumerable.Range(0, ranks.Length).OrderByDescending(vertex => ranks[vertex]))
        {
            chosen[vertex] = !covered[vertex];
            foreach (int cell in chosen[vertex] ? cells.Around(vertex) : [])
            {
                foreach (int other in cells[cell])
                    covered[other] = true;
            }
        }
        return chosen;
    }

    /// <summary>Keeps more vertices, evenly through their numbers, until there are so many.</summary>
    private void Spare(double wanted)
    {
        int chosen = kept.Count(isKept => isKept);
        double owed = 0;
        for (int vertex = 0; vertex < kept.Length; vertex++)
        {
            owed += kept[vertex] ? 0 : (wanted - chosen) / (kept.Length - chosen);
            if (owed >= 1)
            {
                kept[vertex] = true;
                owed--;
            }
        }
    }

    private void TryCollapse(int vertex)
    {
        int best = -1;
        double least = double.PositiveInfinity;
        foreach (int cell in cells.Around(vertex))
        {
            foreach (int other in cells[cell])
            {
                if (!kept[other] || other == best)
                    continue;
                double length = NewEdges(vertex, other);
                if (length < least && KeepsFeatures(vertex, other) && KeepsCells(vertex, other))
                {
                    best = other;
                    least = length;
                }
            }
        }
        if (best < 0)
            return;
        targets[vertex] = best;
        cells.Collapse(vertex, best);
        faces.Collapse(vertex, best);
    }

    /// <summary>The sum of the squared lengths from the target to the vertex's neighbours.</summary>
    private double NewEdges(int vertex, int target)
    {
        double sum = 0;
        foreach (int cell in cells.Around(vertex))
        {
            foreach (int other in cells[cell])
                sum += Edge(target, other).LengthSquared();
        }
        return sum;
    }

    private bool KeepsFeatures(int vertex, int target)
    {
        foreach (int face in faces.Around(vertex))
        {
            bool slides = false;
            foreach (int other in faces.Around(vertex))
                slides |= labels[other] == labels[face] && faces[other].Contains(target);
            Vector3 before = Normal(faces[face], vertex, vertex);
            Vector3 after = Normal(faces[face], vertex, target);
            bool staysFlat = Vector3.Dot(Vector3.Normalize(before), Vector3.Normalize(after)) > MinCosine;
            if (!slides || !(faces[face].Contains(target) || staysFlat))
                return false;
        }
        return true;
    }

    private bool KeepsCells(int vertex, int target)
    {
        Span<int> opposite = stackalloc int[dimension + 1];
        bool anyLeft = false;
        foreach (int cell in cells.Around(vertex))
        {
            if (cells[cell].Contains(target))
                continue;
            cells[cell].CopyTo(opposite);
            opposite[opposite.IndexOf(vertex)] = opposite[^1];
            Vector3 normal = Normal(opposite[..^1], vertex, vertex);
            if (!(Vector3.Dot(normal, Edge(opposite[0], target)) / Vector3.Dot(
                normal, Edge(opposite[0], vertex)) > MinVolume))
            {
                return false;
            }
            anyLeft = true;
        }
        return anyLeft;
    }

    /// <summary>Of a face, with one vertex replaced by another.</summary>
    private Vector3 Normal(ReadOnlySpan<int> face, int vertex, int replacement)
    {
        int Moved(int corner) => corner == vertex ? replacement : corner;
        return Vector3.Cross(
            Edge(Moved(face[0]), Moved(face[1])),
            dimension == 2 ? Vector3.UnitZ : Edge(Moved(face[0]), Moved(face[2])));
    }

    private Vector3 Edge(int from, int to)
    {
        ReadOnlySpan<double> a = mesh.Vertex(from), b = mesh.Vertex(to);
        return new((float)(b[0] - a[0]), (float)(b[1] - a[1]), dimension == 2 ? 0 : (float)(b[2] - a[2]));
    }

    /// <summary>Simplices of one size, and those around each vertex.</summary>
    private sealed class Complex
    {
        private readonly int[] corners;
        private readonly int size;
        private readonly List<int>?[] around;

        public Complex(int[] corners, int size, int vertexCount)
        {
            this.corners = corners;
            this.size = size;
            around = new List<int>[vertexCount];
            for (int i = 0; i < corners.Length; i++)
                (around[corners[i]] ??= new(8)).Add(i / size);
        }

        public Span<int> this[int simplex] => corners.AsSpan(simplex * size, size);

        public ReadOnlySpan<int> Around(int vertex) => CollectionsMarshal.AsSpan(around[vertex]);

        public void Collapse(int vertex, int target)
        {
            foreach (int simplex in Around(vertex))
            {
                Span<int> own = this[simplex];
                if (!own.Contains(target))
                {
                    own.Replace(vertex, target);
                    around[target]!.Add(simplex);
                    continue;
                }
                foreach (int other in own)
                {
                    if (other != vertex)
                        around[other]!.Remove(simplex);
                }
            }
            around[vertex] = null;
        }
    }
}
