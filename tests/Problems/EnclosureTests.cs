using Plume.Problems;
using Plume.Tests.Kernels;

namespace Plume.Tests.Problems;

public sealed class EnclosureTests
{
    public static TheoryData<string> Formulae =>
    [
        .. Operations.Functions.Select(function => $"{function.Name}({string.Join(", ", Operands[..function.Arity])})"),
        "x^2", "x^3", "x^-1", "x^-2", "x^1.5", "2^x", "x / y", "-x * y", "x < y", "x >= y", "x == y", "x != 1",
    ];

    private static string[] Operands => ["x", "y", "x - y"];

    [Theory]
    [MemberData(nameof(Formulae))]
    public void EveryValueInABoxLiesWithinItsBounds(string text)
    {
        Expression formula = Expression.Parse(text, ["x", "y"]);
        EnclosureProgram program = new([formula], ["x", "y"], ["x", "y"]);
        Random random = new(text.Length);
        int defined = 0;
        for (int box = 0; box < 200; box++)
        {
            double[] low = [4 * random.Signed(), 4 * random.Signed()];
            double width = Math.Pow(10, 1 - 3 * random.NextDouble());
            for (int axis = 0; axis < 2; axis++)
                program.Symbols[axis] = new(low[axis], low[axis] + width);
            program.Evaluate();
            for (int point = 0; point < 10; point++)
            {
                double value = formula.Evaluate(new Dictionary<string, double>
                {
                    ["x"] = low[0] + width * random.NextDouble(),
                    ["y"] = low[1] + width * random.NextDouble(),
                });
                Assert.False(value < program[0].Low || value > program[0].High, $"{value} is outside {program[0]}");
                defined += double.IsFinite(program[0].High - program[0].Low + value) ? 1 : 0;
            }
        }
        Assert.True(defined > 200);
    }

    [Theory]
    [InlineData("(x > 0.5) * (x < 0.501)", 0.6, 1, "None")]
    [InlineData("(x > 0.5) * (x < 0.501)", 0, 1, "Jump")]
    [InlineData("if(x < 2, x, abs(x - 0.5))", 0, 1, "None")]
    [InlineData("max(x, 0.5)", 0, 1, "Kink")]
    [InlineData("exp(-((x - 0.5) / 0.01)^2)", 0, 1, "Peak")]
    [InlineData("exp(-((x - 0.5) / 0.01)^2)", 0.6, 1, "None")]
    [InlineData("sin(x) / (1 + x)", 0, 1, "None")]
    public void OnlyWhatReachesTheResultIsRough(string text, double low, double high, string roughness)
    {
        EnclosureProgram program = new([Expression.Parse(text, ["x"])], ["x"], ["x"]);
        program.Symbols[0] = new(low, high);
        Assert.Equal(roughness, program.Evaluate().ToString());
    }
}
