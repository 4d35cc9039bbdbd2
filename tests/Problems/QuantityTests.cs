using System.Reflection;
using Plume.Problems;
using Plume.Tests.Formats;

namespace Plume.Tests.Problems;

/// <summary>The manual's tables of results are views of the declarations.</summary>
public sealed class QuantityTests
{
    private static readonly string[] Manual = File.ReadAllLines(Path.Combine(Samples.Root, "docs", "results.md"));

    private static readonly Scales Ones = new(new(1, 1, 1, 1, 1), 1, 0, 1, 1, TemperatureUnit.Celsius, 0, false);

    [Fact]
    public void EachQuantityHasARowWithItsUnitAndMeaning() => Assert.All(Declared<Quantity>(typeof(Quantities))
        .Select(quantity => $"{quantity.Name}` | {Symbol(quantity)} | {quantity.Meaning} |"), AssertInManual);

    [Fact]
    public void EachStatisticHasARowWithItsMeaning() => Assert.All(Declared<Statistic>(typeof(Statistic))
        .Select(statistic => $"{statistic.Name}` | {statistic.Meaning} |"), AssertInManual);

    private static void AssertInManual(string end) =>
        Assert.True(Manual.Any(row => row.EndsWith(end, StringComparison.Ordinal)), $"No row ends with: {end}");

    private static T[] Declared<T>(Type owner)
    {
        FieldInfo[] fields = owner.GetFields(BindingFlags.Public | BindingFlags.Static);
        T[] declared = [.. fields.Select(field => field.GetValue(null)).OfType<T>()];
        Assert.NotEmpty(declared);
        return declared;
    }

    private static string Symbol(Quantity quantity)
    {
        string solid = quantity.UnitIn(new(Ones, 3)).Symbol, flat = quantity.UnitIn(new(Ones, 2)).Symbol;
        return solid == flat ? (solid.Length > 0 ? solid : "1") : $"{solid}; in 2D {flat}";
    }
}
