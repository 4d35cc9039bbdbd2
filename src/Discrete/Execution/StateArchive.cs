namespace Plume.Discrete;

/// <summary>
/// Named lists of numbers, which a computation's state is written to or read from. One method of each part does both,
/// so the two cannot drift apart. The names are part of the checkpoint's format.
/// </summary>
/// <remarks>Reading throws <see cref="InvalidDataException"/> for a record that is missing or does not fit.</remarks>
internal abstract class StateArchive
{
    public abstract bool IsLoading { get; }

    /// <summary>While saving, every record is there.</summary>
    public abstract bool Has(string name);

    /// <summary>Saves the values, or overwrites them with the saved ones.</summary>
    public abstract void Serialize(string name, Span<double> values);

    public double Serialize(string name, double value)
    {
        Serialize(name, new Span<double>(ref value));
        Require(!double.IsNaN(value), name);
        return value;
    }

    /// <summary>For a part that the run that saved the state may not have had.</summary>
    public double SerializeOptional(string name, double value) => Has(name) ? Serialize(name, value) : value;

    public long Count(string name, long value, long most = 1L << 53)
    {
        double count = Serialize(name, value);
        Require(double.IsInteger(count) && count >= 0 && count <= most, name);
        return (long)count;
    }

    public bool Flag(string name, bool value) => Count(name, value ? 1 : 0, 1) == 1;

    public void Require(bool holds, string name)
    {
        if (IsLoading && !holds)
            throw new InvalidDataException($"its record '{name}' has an impossible value");
    }
}
