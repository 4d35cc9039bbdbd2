namespace Plume.Assembly;

/// <summary>
/// Gives each thread a run of batches. One that touches another thread's vertex waits for the next phase, where those
/// left over are shared again, so that no two threads ever add to one row at once.
/// </summary>
internal sealed class CellSchedule(Domain domain, int threads)
{
    private const int MinBatchesPerWorker = 8;

    /// <summary>The batches by phase, then thread.</summary>
    public int[][][] Plan(int[] waiting)
    {
        List<int[][]> phases = [];
        while (waiting.Length > 0)
        {
            int workers = Math.Clamp(waiting.Length / MinBatchesPerWorker, 1, threads);
            Attempt even = Try(waiting, new int[workers]);

            // The later threads lose batches to the earlier ones, so longer runs for them may even out the work.
            Attempt best = workers == 1
                ? even
                : new[] { even, Try(waiting, [.. even.Waiting.Select(lost => lost.Length)]) }.MinBy(Cost)!;
            phases.Add(best.Granted);
            waiting = [.. best.Waiting.SelectMany(batches => batches)];
        }
        return [.. phases];
    }

    /// <summary>Batches that wait lie in thin layers, which divide less well than the whole.</summary>
    private static double Cost(Attempt attempt) =>
        attempt.Granted.Max(batches => batches.Length)
            + 1.3 * attempt.Waiting.Sum(batches => batches.Length) / attempt.Granted.Length;

    /// <param name="extra">For each thread, the batches that it gets beyond an equal part of the others.</param>
    private Attempt Try(int[] batches, int[] extra)
    {
        int equal = batches.Length - extra.Sum();
        long Cut(int worker) => (long)equal * worker / extra.Length + extra[..worker].Sum();
        int[] Portion(int[] all, int worker) =>
            all[(int)(all.Length * Cut(worker) / batches.Length)..(int)(all.Length * Cut(worker + 1) / batches.Length)];

        // A solid's cell costs far less than a fluid's, so each kind is shared by itself.
        int[] fluid = Array.FindAll(batches, batch => batch < domain.FluidBatches);
        int[] solid = Array.FindAll(batches, batch => batch >= domain.FluidBatches);
        int[] claims = new int[domain.Mesh.VertexCount];
        ILookup<bool, int>[] granted = [.. Enumerable.Range(0, extra.Length)
            .Select(worker => Portion(fluid, worker).Concat(Portion(solid, worker))
                .ToLookup(batch => Claim(claims, batch, worker + 1)))];
        return new([.. granted.Select(own => own[true].ToArray())], [.. granted.Select(own => own[false].ToArray())]);
    }

    private bool Claim(int[] claims, int batch, int claimant)
    {
        ReadOnlySpan<int> vertices =
            domain.WrappedVertices.AsSpan(batch * Simd.Doubles * domain.Corners, Simd.Doubles * domain.Corners);
        foreach (int vertex in vertices)
        {
            if (claims[vertex] != 0 && claims[vertex] != claimant)
                return false;
        }
        foreach (int vertex in vertices)
            claims[vertex] = claimant;
        return true;
    }

    private sealed record Attempt(int[][] Granted, int[][] Waiting);
}
