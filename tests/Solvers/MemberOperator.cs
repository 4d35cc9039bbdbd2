using Plume.Kernels;
using Plume.Solvers;
using Plume.Tests.Kernels;

namespace Plume.Tests.Solvers;

/// <summary>Applies a function or a dense matrix to each member in turn.</summary>
internal sealed class MemberOperator(Func<double[], double[]> function) : ILinearOperator
{
    public MemberOperator(double[][] matrix)
        : this(x => Numbers.Multiply(matrix, x))
    {
    }

    public void Apply(Block x, Block y)
    {
        for (int member = 0; member < x.Width; member++)
        {
            foreach ((int row, double value) in function(x.Member(member)).Index())
                y[row, member] = value;
        }
    }
}
