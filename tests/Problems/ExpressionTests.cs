using CsCheck;
using Plume.Problems;

namespace Plume.Tests.Problems;

public class ExpressionTests
{
    private static readonly string[] Symbols = ["x", "y", "t", "amplitude"];

    public static TheoryData<string> EveryOperation { get; } =
    [
        .. Operations.Functions.Select(
            f => $"{f.Name}({string.Join(", ", new[] { "0.4*x + 0.1*y", "1 + x*y", "y" }[..f.Arity])})"),
        "-x*y - x/y + 1/x", "x^y", "2^-x", "x^3 + x^-2 + x^2.5 + x^-0.5 + x^40", "(x < y)*x + (x >= y)*y*x",
        "(x == y) + x*(x != t)",
        "if(x > 2, y, x^2)", "min(y, x^2) + max(x^2, y*x)", "atan2(t, x) + pow(t, x)", "sin(t)*exp(amplitude)",
    ];

    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-x", 0.125)]
    [InlineData("1 - x - 2", -4)]
    [InlineData("12/x/2", 2)]
    [InlineData("2*-x + +1", -5)]
    [InlineData("1 + x > 2*2", 0)]
    [InlineData("(x <= 3) + (x >= 3) + (x == 3) + (x != 3) + (x < 3)", 3)]
    [InlineData(".5e+1 + 2. + 1E-1", 7.1)]
    [InlineData("if(x > 0, x, sqrt(-x))", 3)]
    [InlineData("cos(pi) + log(exp(x)) + log10(100)", 4)]
    [InlineData("sign(-x) + floor(x/2) + ceil(x/2) + abs(-x)", 5)]
    public void FollowsTheGrammar(string text, double expected) => Assert.Equal(expected, At(Parse(text), 3), 1e-14);

    [Theory]
    [InlineData("", 1, "ends")]
    [InlineData("2 x", 3, "2*x")]
    [InlineData("1 + amplitdue", 5, "Did you mean 'amplitude'")]
    [InlineData("sinn(x)", 1, "Did you mean 'sin'")]
    [InlineData("1 + T", 5, "cannot be used here")]
    [InlineData("sin x", 1, "brackets")]
    [InlineData("max(x)", 1, "takes 2 arguments")]
    [InlineData("(x", 3, "')'")]
    [InlineData("x)", 2, "closes nothing")]
    [InlineData("x**2", 2, "^")]
    [InlineData("0,5*x", 2, "decimal comma")]
    [InlineData("1 \u2212 x", 3, "typographic minus")]
    [InlineData("0 < x < 1", 7, "chained")]
    [InlineData("1e999", 1, "finite")]
    public void RefusalNamesColumnAndCause(string text, int column, string words)
    {
        var error = Assert.Throws<ExpressionException>(() => Parse(text));
        Assert.Equal(column, error.Column);
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData("(", "nested")]
    [InlineData("-", "nested")]
    [InlineData("x^", "nested")]
    [InlineData("sin(", "nested")]
    [InlineData("x + y +", "longer")]
    public void LimitsProtectTheStack(string piece, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<ExpressionException>(() => Parse(string.Concat(Enumerable.Repeat(piece, 20_000)))).Message);

    [Fact]
    public void LongFlatSumsNeedNoStack()
    {
        var sum = Parse(string.Join("+", Enumerable.Repeat("x*x", 20_000)));
        Assert.Equal(120_000, At(sum.Derivative("x"), 3));
        Assert.Equal(80_000, sum.Substitute("x", Expression.Constant(2)).Value);
        Assert.StartsWith("x*x + x*x", sum.ToString());
    }

    [Theory]
    [InlineData("0*x + 1*y - 0", "y")]
    [InlineData("2*(x*3)/1", "6*x")]
    [InlineData("--x^1 + y^0", "x + 1")]
    [InlineData("if(2 > 1, x, y)", "x")]
    [InlineData("(-2)^x - (x - y)/(x*y)", "(-2)^x - (x - y)/(x*y)")]
    public void FoldsAndPrints(string text, string expected) => Assert.Equal(expected, Parse(text).ToString());

    [Fact]
    public void TracksItsSymbols()
    {
        var formula = Parse("x*sin(t)");
        Assert.True(formula.DependsOn("t"));
        Assert.False(formula.Substitute("t", 1 - Expression.Symbol("y") / 2).DependsOn("t"));
        Assert.True(formula.Derivative("y").IsZero);
    }

    [Theory]
    [MemberData(nameof(EveryOperation))]
    public void DerivativesMatchDifferencesToThirdOrder(string text)
    {
        var formula = Parse(text);
        for (int order = 1; order <= 3; order++)
        {
            double difference = (At(formula, 0.6 + 1e-6) - At(formula, 0.6 - 1e-6)) / 2e-6;
            formula = formula.Derivative("x");
            Assert.Equal(difference, At(formula, 0.6), 1e-7 * (1 + Math.Abs(difference)));
        }
    }

    [Fact]
    public void DerivativesOfSharedPartsStaySmall()
    {
        var formula = Expression.Symbol("x");
        for (int i = 0; i < 100; i++)
            formula = formula * (1 - formula);
        ExpressionProgram program = new([formula.Derivative("x").Derivative("x").Derivative("x")], ["x"], []);
        Assert.InRange(program.OperationsPerPoint, 200, 4000);
        Assert.EndsWith("...", formula.ToString());
    }

    [Fact]
    public void RandomTextIsRefusedOrSurvivesPrinting()
    {
        string[] tokens =
        [
            "x", "y", "x", "2", "0.5", "+", "-", "-", "*", "/", "^", "(", ")", "<", ",", "sin(", "if(", "e", ".", " ",
            "\0",
        ];
        PCG random = new(1, 2024);
        int accepted = 0;
        for (int i = 0; i < 20_000; i++)
        {
            string text = string.Concat(
                Gen.Int[0, tokens.Length - 1].Array[1, 8].Generate(random, null, out _).Select(k => tokens[k]));
            Expression formula;
            try
            {
                formula = Parse(text);
            }
            catch (ExpressionException error)
            {
                Assert.InRange(error.Column, 1, text.Length + 1);
                continue;
            }
            if (double.IsFinite(At(formula, 0.3)))
                Assert.Equal(At(formula, 0.3), At(Parse(formula.ToString()), 0.3));
            accepted++;
        }
        Assert.True(accepted > 500);
    }

    internal static Expression Parse(string text) => Expression.Parse(text, Symbols);

    internal static double At(Expression formula, double x, double y = 0.7) =>
        formula.Evaluate(new Dictionary<string, double> { ["x"] = x, ["y"] = y, ["t"] = 0.25, ["amplitude"] = 1.5 });
}
