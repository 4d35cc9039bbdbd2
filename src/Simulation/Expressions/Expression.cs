namespace Plume.Simulation.Expressions;

internal sealed class Expression
{
    public static Expression Constant(double value) => new();
}
