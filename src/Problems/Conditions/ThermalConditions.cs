namespace Plume.Problems;

/// <summary>Dirichlet's condition.</summary>
internal sealed record FixedTemperature() : ThermalCondition(new ConditionKey("temperature", UnitOf.Temperature))
{
    public override Datum Temperature => Data[0];

    public override string Description => $"temperature {Temperature.Value}";
}

/// <summary>Neumann's condition.</summary>
internal sealed record HeatFlux() : ThermalCondition(new ConditionKey("heat_flux", UnitOf.HeatFlux))
{
    public override string Description => $"heat flux {Data[0].Value}";

    public override Expression Flux(FacePoint at) => Data[0].Value;
}

internal sealed record ExactHeatFlux() : ThermalCondition(new ConditionKey("heat_flux") { Word = "exact" })
{
    public override string Description => "exact heat flux";

    public override bool NeedsExactSolution => true;

    public override Expression Flux(FacePoint at) =>
        at.Conductivity * Calculus.Dot(at.Normal, Calculus.Gradient(at.Exact!, at.Normal.Length));
}

/// <summary>No heat passes, not even where there are cells on both sides.</summary>
internal sealed record Adiabatic() : ThermalCondition(new ConditionKey("heat_flux") { Word = "adiabatic" })
{
    public override string Description => "insulated";
}

/// <summary>Robin's condition: Newton's law of cooling.</summary>
internal sealed record Convective() : ThermalCondition(
    new("heat_transfer_coefficient", UnitOf.TransferCoefficient, "10") { Bound = Bound.NotNegative },
    new("ambient_temperature", UnitOf.Temperature))
{
    public override string Description => $"convective, coefficient {Coefficient}, ambient {Ambient}";

    private Expression Coefficient => Data[0].Value;

    private Expression Ambient => Data[1].Value;

    public override Expression Flux(FacePoint at) => Coefficient * (Ambient - at.Temperature);
}
