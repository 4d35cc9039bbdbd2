namespace Plume.Simulation;

/// <summary>The computation cannot go on. The message says why, and what to try.</summary>
internal sealed class SolveException(string message) : Exception(message);
