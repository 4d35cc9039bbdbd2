namespace Plume.Discrete;

/// <summary>What every discretisation checks of an exact solution.</summary>
internal static class ExactChecks
{
    /// <summary>A fraction of the run at which no usual factor vanishes.</summary>
    public const double SampleTime = 0.377;

    /// <summary>
    /// Takes the magnitudes of the exact velocity's divergence and gradient, summed over some points.
    /// </summary>
    public static void WarnOfDivergence(WarningLog warnings, double divergence, double size)
    {
        if (divergence > 1e-6 * size)
        {
            warnings.Warn(
                "exact.velocity is not divergence-free, so the errors will not vanish as the mesh is refined.");
        }
    }
}
