namespace Plume.Assembly;

/// <summary>One evaluation's terms and inputs.</summary>
internal readonly struct FormSettings
{
    public readonly BoussinesqOperator Owner;
    public readonly Discretization Spaces;
    public readonly Terms Terms;
    public readonly ResidualInputs Inputs;
    public readonly PerMember Buoyancy;
    public readonly bool IsResidual;
    public readonly bool Convects;

    /// <summary>Whether some coefficient varies within the cells.</summary>
    public readonly bool OnPoints;

    public readonly int FirstField;
    private readonly int endField;
    private readonly int fluidBatches;

    public FormSettings(BoussinesqOperator owner, in Terms terms, in ResidualInputs? inputs)
    {
        Owner = owner;
        Spaces = owner.Spaces;
        Terms = terms;
        Inputs = inputs.GetValueOrDefault();
        Buoyancy = terms.Buoyancy.GetValueOrDefault();
        IsResidual = inputs.HasValue;
        (FirstField, endField) = Spaces.FieldsOf(terms.Part);
        fluidBatches = Spaces.Domain.FluidBatches;
        bool flows = FirstField == 0, heats = endField == Spaces.Fields;
        int points = Spaces.Rule.Count;
        OnPoints = (flows && (terms.Stress || Inputs.Force?.Count > Spaces.Dimension * points))
            || (flows && terms.Buoyancy.HasValue && owner.UpField is not null)
            || (heats && (terms.Supg || Inputs.Heating?.Count > points));
        Convects = (flows && terms.ConvectsMomentum) || (heats && terms.ConvectsHeat);
        if (Convects || terms.Newton)
            owner.Base.Prepare(OnPoints, terms.Newton);
    }

    public bool IsFluid(int batch) => batch < fluidBatches;

    public (int First, int End) FieldsIn(int batch) =>
        (IsFluid(batch) ? FirstField : Spaces.TemperatureField, endField);
}
