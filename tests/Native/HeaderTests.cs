using System.Reflection;
using System.Text.RegularExpressions;
using Plume.Native;
using Plume.Tests.Formats;

namespace Plume.Tests.Native;

/// <summary>Writes the library's side of the interface as C, and compares that with the header.</summary>
public sealed class HeaderTests
{
    private static readonly string Header = Regex.Replace(
        File.ReadAllText(Path.Combine(Samples.Root, "include", "plume.h")), @"(?s)/\*.*?\*/|\bconst\b ?", "");

    private static readonly Dictionary<Type, string> Spellings = new()
    {
        [typeof(void)] = "void",
        [typeof(byte)] = "uint8_t",
        [typeof(int)] = "int32_t",
        [typeof(long)] = "int64_t",
        [typeof(ulong)] = "uint64_t",
        [typeof(nuint)] = "size_t",
        [typeof(double)] = "double",
        [typeof(Text)] = "char*",
        [typeof(Error)] = "plume_error",
        [typeof(Field)] = "plume_field",
        [typeof(SolveStatus)] = "plume_solve_status",
        [typeof(NativeOptions)] = "plume_options",
        [typeof(NativeStepResult)] = "plume_step_result",
        [typeof(NativeRunProgress)] = "plume_run_progress",
    };

    [Fact]
    public void TheFunctionsHaveTheSameNamesAndTypes() => Assert.Equal(
        Find(@"(?m)^\w+ \*?plume_\w+\([^)]*\)").Select(found => found.Replace("(void)", "()")).Order(),
        Library.Functions.Select(function => Squeeze($"{Spell(function.Value.ReturnType)} {function.Key}"
            + $"({string.Join(',', function.Value.GetParameters().Select(Declare))})")).Order());

    [Theory]
    [InlineData(typeof(NativeOptions))]
    [InlineData(typeof(NativeStepResult))]
    [InlineData(typeof(NativeRunProgress))]
    public void TheStructsHaveTheSameMembers(Type type) => Assert.Equal(
        Assert.Single(Find($@"(?<=struct {Spell(type)} \{{)[^}}]*")),
        Squeeze(string.Concat(type.GetFields().Select(field => $"{Spell(field.FieldType)} {Snake(field.Name)};"))));

    [Theory]
    [InlineData(typeof(Error), "PLUME_ERROR_")]
    [InlineData(typeof(Field), "PLUME_FIELD_")]
    [InlineData(typeof(SolveStatus), "PLUME_SOLVE_")]
    public void TheEnumsHaveTheSameValues(Type type, string prefix) => Assert.Equal(
        Assert.Single(Find($@"(?<=int32_t {Spell(type)};\s*enum \{{)[^}}]*")).Split(','),
        Enum.GetValues(type).Cast<Enum>().Select(value =>
            $"{(value is Error.Ok ? "PLUME_" : prefix)}{Snake(value.ToString()).ToUpperInvariant()}={value:D}"));

    [Theory]
    [InlineData(typeof(SimulatorOptions), typeof(NativeOptions))]
    [InlineData(typeof(StepResult), typeof(NativeStepResult))]
    [InlineData(typeof(RunProgress), typeof(NativeRunProgress))]
    public void NoPublicPropertyIsMissingInC(Type managed, Type native) =>
        Assert.Empty(managed.GetProperties().Select(property => property.Name)
            .Except(native.GetFields().Select(field => field.Name)));

    /// <summary>The matches, with the handles' and callbacks' typedefs written out.</summary>
    private static IEnumerable<string> Find(string pattern)
    {
        string text = Header;
        foreach (Match handle in Regex.Matches(Header, @"typedef (uint64_t) (\w+);"))
            text = Regex.Replace(text, $@"\b{handle.Groups[2]}\b", handle.Groups[1].Value);
        foreach (Match callback in Regex.Matches(Header, @"typedef (\w+) \(\*(\w+)\)(\(.*\));"))
        {
            text = text.Replace(
                callback.Groups[2].Value,
                callback.Groups[1] + Regex.Replace(callback.Groups[3].Value, @"\w+(?=[,)])", ""));
        }
        return Regex.Matches(text, pattern).Select(match => Squeeze(match.Value));
    }

    private static string Spell(Type type) => type switch
    {
        { IsFunctionPointer: true } =>
            $"{Spell(type.GetFunctionPointerReturnType())}"
                + $"({string.Join(',', type.GetFunctionPointerParameterTypes().Select(Spell))})",
        { IsPointer: true } => Spell(type.GetElementType()!) + "*",
        { IsGenericType: true } => Spell(type.GenericTypeArguments[0]) + "*",
        _ => Spellings[type],
    };

    private static string Snake(string name) => Regex.Replace(name, "(?<=[a-z])[A-Z]", "_$0").ToLowerInvariant();

    private static string Squeeze(string code) => Regex.Replace(code, @"\s", "");

    private static string Declare(ParameterInfo parameter) => $"{Spell(parameter.ParameterType)} {parameter.Name}";
}
