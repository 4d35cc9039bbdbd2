namespace Plume.Report;

internal static class Selection
{
    /// <summary>At most so many items, two or more, evenly spread from the first to the last.</summary>
    public static T[] Evenly<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Count - 1.0) / (most - 1))])];
}
