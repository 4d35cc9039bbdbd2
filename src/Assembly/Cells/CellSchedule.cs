namespace Plume.Assembly;

/// <summary>
/// Gives each thread a run of groups of slots. One that touches another thread's vertex waits for the next phase, where
/// those left over are shared again, so that no two threads ever add to one row at once.
/// </summary>
internal sealed class CellSchedule(Domain domain, int threads)
{
    private const int MinGroupsPerWorker = 4;

    /// <summary>The groups by phase, then thread.</summary>
    public int[][][] Plan(int[] waiting)
    {
        List<int[][]> phases = [];
        while (waiting.Length > 0)
        {
            int workers = Math.Clamp(waiting.Length / MinGroupsPerWorker, 1, threads);
            Attempt even = Try(waiting, new int[workers]);

            // The later threads lose groups to the earlier ones, so longer runs for them may even out the work.
            Attempt best = workers == 1
                ? even
                : new[] { even, Try(waiting, [.. even.Waiting.Select(lost => lost.Length)]) }.MinBy(Cost)!;
            phases.Add(best.Granted);
            waiting = [.. best.Waiting.SelectMany(groups => groups)];
        }
        return [.. phases];
    }

    /// <summary>Groups that wait lie in thin layers, which divide less well than the whole.</summary>
    private static double Cost(Attempt attempt) =>
        attempt.Granted.Max(groups => groups.Length)
            + 1.3 * attempt.Waiting.Sum(groups => groups.Length) / attempt.Granted.Length;

    /// <param name="extra">For each thread, the groups that it gets beyond an equal part of the others.</param>
    private Attempt Try(int[] groups, int[] extra)
    {
        int equal = groups.Length - extra.Sum();
        long Cut(int worker) => (long)equal * worker / extra.Length + extra[..worker].Sum();
        int[] Portion(int[] all, int worker) =>
            all[(int)(all.Length * Cut(worker) / groups.Length)..(int)(all.Length * Cut(worker + 1) / groups.Length)];

        // A solid's cell costs far less than a fluid's, so each kind is shared by itself.
        int[] fluid = Array.FindAll(groups, group => domain.IsFluid(group * Simd.Floats));
        int[] solid = Array.FindAll(groups, group => !domain.IsFluid(group * Simd.Floats));
        int[] claims = new int[domain.Mesh.VertexCount];
        ILookup<bool, int>[] granted = [.. Enumerable.Range(0, extra.Length)
            .Select(worker => Portion(fluid, worker).Concat(Portion(solid, worker))
                .ToLookup(group => Claim(claims, group, worker + 1)))];
        return new([.. granted.Select(own => own[true].ToArray())], [.. granted.Select(own => own[false].ToArray())]);
    }

    private bool Claim(int[] claims, int group, int claimant)
    {
        ReadOnlySpan<int> vertices =
            domain.WrappedVertices.AsSpan(group * Simd.Floats * domain.Corners, Simd.Floats * domain.Corners);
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
