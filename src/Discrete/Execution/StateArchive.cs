namespace Plume.Discrete;

/// <summary>
/// Named lists of numbers, which a computation's state is written to or read from. One method of each part does both,
/// so the two cannot drift apart. The names are part of the checkpoint's format.
/// </summary>
/// <remarks>Reading throws <see cref="InvalidDataException"/> for a record that is missing or does not fit.</remarks>
internal abstract class StateArchive
{
    public abstract bool IsLoading { get; }

    /// <summary>Whether the state goes to another problem, as no more than a start.</summary>
    public virtual bool IsHandover => false;

    /// <summary>While saving, every record is there.</summary>
    public abstract bool Has(string name);

    /// <summary>How many numbers a record holds that is being loaded. Otherwise null.</summary>
    public virtual int? Length(string name) => null;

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

    /// <summary>
    /// A table of so many rows. The run that saved it may have lacked its last columns, which are then undefined.
    /// </summary>
    public void SerializeTable(string name, Span<double> values, int rows = 1)
    {
        if (Length(name) is not int length || length >= values.Length || length % rows != 0)
        {
            Serialize(name, values);
            return;
        }
        Serialize(name, values[..length]);
        int saved = length / rows, columns = values.Length / rows;
        for (int row = rows - 1; row >= 0; row--)
        {
            values.Slice(row * saved, saved).CopyTo(values[(row * columns)..]);
            values.Slice(row * columns + saved, columns - saved).Fill(double.NaN);
        }
    }

    public long Count(string name, long value, long most = 1L << 53)
    {
        double count = Serialize(name, value);
        Require(double.IsInteger(count) && count >= 0 && count <= most, name);
        return (long)count;
    }

    public bool Flag(string name, bool value) => Count(name, value ? 1 : 0, 1) == 1;

    /// <summary>The records whose names start with a prefix, without it.</summary>
    public StateArchive Within(string prefix) => new Section(this, prefix);

    public void Require(bool holds, string name)
    {
        if (IsLoading && !holds)
            throw new InvalidDataException($"its record '{name}' has an impossible value");
    }

    private sealed class Section(StateArchive whole, string prefix) : StateArchive
    {
        public override bool IsLoading => whole.IsLoading;

        public override bool Has(string name) => whole.Has(prefix + name);

        public override void Serialize(string name, Span<double> values) => whole.Serialize(prefix + name, values);
    }
}
