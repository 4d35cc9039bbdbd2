using Plume.Problems;
using static Plume.Tests.Problems.ExpressionTests;

namespace Plume.Tests.Problems;

public class ExpressionProgramTests
{
    [Theory]
    [MemberData(nameof(EveryOperation), MemberType = typeof(ExpressionTests))]
    public void MatchesTheReferenceAtEveryRemainder(string text)
    {
        Expression[] outputs = [Parse(text), Parse(text).Derivative("x"), Parse("y"), Parse("2"), Parse(text)];
        foreach (int count in Enumerable.Range(0, 18).Append(530))
        {
            Random random = new(count);
            double[] points = [.. Enumerable.Range(0, 2 * count).Select(_ => 0.1 + random.NextDouble())];
            double[] values = Run(outputs, points);
            for (int k = 0; k < values.Length; k++)
            {
                double expected = At(outputs[k / count], points[k % count], points[count + k % count]);
                Assert.Equal(expected, values[k], 1e-13 * (1 + Math.Abs(expected)));
            }
        }
    }

    [Theory]
    [InlineData("sin(x)")]
    [InlineData("cos(x)")]
    [InlineData("tan(x)")]
    [InlineData("exp(x)")]
    [InlineData("log(x)")]
    [InlineData("tanh(x)")]
    [InlineData("x^7")]
    [InlineData("x^1.3")]
    public void FunctionsAreAccurateToAFewUlp(string text)
    {
        double[] x =
        [
            .. Enumerable.Range(-400, 800).Select(k => k * Math.PI / 8),
            .. Enumerable.Range(-400, 800).Select(k => Math.Pow(1.07, k)),
            .. Enumerable.Range(-400, 800).Select(k => -Math.Pow(1.02, k)),
            .. Enumerable.Range(-400, 800).Select(k => 1 + k * 1e-6),
            double.NaN, double.PositiveInfinity, double.NegativeInfinity,
        ];
        var formula = Parse(text);
        double[] values = Run([formula], [.. x, .. x]);
        for (int i = 0; i < x.Length; i++)
        {
            double expected = At(formula, x[i]);
            double ulp = Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected);
            Assert.True(
                expected.Equals(values[i]) || Math.Abs(expected - values[i]) <= 6 * ulp,
                $"{x[i]}: {values[i]}, not {expected}");
        }
    }

    [Fact]
    public void UntakenBranchLeaksNothing() =>
        Assert.Equal([2, 3], Run([Parse("if(x > 0, sqrt(x), sqrt(-x))")], [4, -9, 0, 0]));

    [Fact]
    public void SharesSubexpressionsAndHoistsUniformParts() =>
        Assert.Equal(4, Compile([Parse("sin(x*y)*exp(-t*amplitude)"), Parse("sin(y*x)^2")]).OperationsPerPoint);

    [Fact]
    public void EvaluationAllocatesNothing()
    {
        var program = Compile([Parse("sin(x)*tanh(y) + if(x < t, x^3, 1)")]);
        double[] points = new double[2000], values = new double[1000];
        double[] scratch = new double[program.ScratchLength];
        program.Evaluate(1000, points, [1, 2], values, scratch);
        double[] uniform = [1, 2];
        long before = GC.GetAllocatedBytesForCurrentThread();
        program.Evaluate(1000, points, uniform, values, scratch);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static ExpressionProgram Compile(Expression[] outputs) => new(outputs, ["x", "y"], ["t", "amplitude"]);

    private static double[] Run(Expression[] outputs, double[] points)
    {
        var program = Compile(outputs);
        double[] values = new double[outputs.Length * points.Length / 2];
        program.Evaluate(
            points.Length / 2, points, [0.25, 1.5], values,
            Enumerable.Repeat(double.NaN, program.ScratchLength).ToArray());
        return values;
    }
}
