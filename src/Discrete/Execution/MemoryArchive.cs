namespace Plume.Discrete;

/// <summary>A state in memory, on its way from one set-up to another.</summary>
internal sealed class MemoryArchive : StateArchive
{
    private readonly Dictionary<string, double[]> records = [];

    /// <summary>Off, it takes a state; on, it gives the state back.</summary>
    public bool IsSealed { get; set; }

    public override bool IsLoading => IsSealed;

    public override bool IsHandover => true;

    public override bool Has(string name) => !IsLoading || records.ContainsKey(name);

    public override void Serialize(string name, Span<double> values)
    {
        bool fits = records.TryGetValue(name, out double[]? record) && record.Length == values.Length;
        Require(fits, name);
        if (IsLoading)
            record.CopyTo(values);
        else
            values.CopyTo(fits ? record : records[name] = new double[values.Length]);
    }
}
