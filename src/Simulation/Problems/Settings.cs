namespace Plume.Simulation.Problems;

internal enum ElementFamily { TaylorHood, Mini }

internal enum Stabilization { None, Supg }

/// <param name="TemperatureDegree">For Taylor-Hood only; null is 2.</param>
internal sealed record Method(
    ElementFamily Element = ElementFamily.TaylorHood, int? TemperatureDegree = null, Stabilization Stabilization = Stabilization.None);

internal enum TimeScheme { Bdf2Linear, Bdf1Linear, Bdf1, Bdf2, Cnsle, Cns }

internal enum StepControl { Fixed, Error, Fluctuation }

internal enum Buoyancy { Lagged, Updated }

/// <summary>A null setting takes its default, which depends on the others.</summary>
internal sealed record TimeSettings
{
    public TimeScheme Scheme { get; init; } = TimeScheme.Bdf2Linear;

    public double? Step { get; init; }

    public double? End { get; init; }

    public double? UntilSteady { get; init; }

    public StepControl? Control { get; init; }

    /// <summary>The relative error per step that <see cref="StepControl.Error"/> aims for.</summary>
    public double? Tolerance { get; init; }

    public double? StabilityConstant { get; init; }

    public Buoyancy? Buoyancy { get; init; }

    public double? Mu { get; init; }
}

internal enum LinearSolverKind { Auto, Direct, Uzawa, Multigrid }

/// <param name="Tolerance">The relative error allowed in each solve.</param>
internal sealed record SolverSettings(LinearSolverKind Linear = LinearSolverKind.Auto, double Tolerance = 1e-8);
