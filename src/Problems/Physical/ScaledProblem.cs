namespace Plume.Problems;

/// <summary>A problem as its user states it, and as it is solved. Without a fluid the two are the same.</summary>
internal sealed record ScaledProblem(Problem Stated, Problem Scaled, ValidityChecks? Checks)
{
    public static ScaledProblem Of(Problem stated, WarningLog warnings)
    {
        if (stated.Fluid is not { } fluid)
            return new(stated, stated, null);
        MemberParameters members = new(stated);
        DataMagnitudes magnitudes = new(stated, members);
        // Tried before scaling, a value that is not allowed is quoted as it was given.
        _ = new Coefficients(stated, members);
        Scales scales = ScaleChoice.Of(stated, fluid, members, magnitudes);
        ValidityChecks checks = new(stated, scales, magnitudes, warnings);
        checks.OfData();
        return new(stated, Scaling.Apply(stated, scales), checks);
    }
}
