namespace Plume.Problems;

internal enum TableKind { Line, Wall, Members, Predictability }

/// <summary>Numbers under column headings. NaN stands for undefined.</summary>
/// <param name="Subject">The user's name of the line or boundary; empty for a table about the whole run.</param>
internal sealed record Table(
    TableKind Kind, string Subject, IReadOnlyList<Quantity> Columns, IReadOnlyList<double[]> Rows)
{
    public double[] Column(Quantity quantity) => Column(quantity.Key);

    public double[] Column(string key)
    {
        int column = Columns.Index().First(entry => entry.Item.Key == key).Index;
        return [.. Rows.Select(row => row[column])];
    }

    /// <summary>Gives a dimensionless table its units.</summary>
    public Table In(Units units)
    {
        Unit[] own = [.. Columns.Select(column => column.UnitIn(units))];
        return units.Scales is null
            ? this
            : this with { Rows = [.. Rows.Select(row => own.Zip(row, (unit, value) => unit.Of(value)).ToArray())] };
    }
}
