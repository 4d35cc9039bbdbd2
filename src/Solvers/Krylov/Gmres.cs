using Plume.Kernels;

namespace Plume.Solvers;

/// <summary>Restarted flexible GMRES (Saad 1993). The members of a block iterate together, each with its own coefficients.</summary>
internal sealed class Gmres
{
    /// <summary>Classical Gram-Schmidt, which needs one pass over memory, stays orthogonal enough for this fall of the residual.</summary>
    private const double FallPerCycle = 1e-7;

    private readonly BlockMath math;
    private readonly int restart;
    private readonly BlockStore basis;
    private readonly BlockStore directions;
    private readonly Member[] members;
    private readonly Block[] terms;
    private readonly PerMember[] coefficients;

    public Gmres(BlockMath math, Arena arena, int maxRows, int maxWidth, int restart = 40)
    {
        this.math = math;
        this.restart = restart;
        basis = new(arena, restart + 1, maxRows, maxWidth);
        directions = new(arena, restart, maxRows, maxWidth);
        members = [.. Enumerable.Range(0, maxWidth).Select(_ => new Member(restart))];
        terms = new Block[restart + 1];
        coefficients = new PerMember[restart + 1];
    }

    /// <summary>Solves A x = b from x = 0.</summary>
    public KrylovResult Solve(ILinearOperator matrix, ILinearOperator preconditioner, Block b, Block x, in KrylovGoal goal)
    {
        ReadOnlySpan<Member> active = members.AsSpan(0, b.Width);
        Block residual = b;
        for (int iterations = 0; ;)
        {
            bool fresh = iterations == 0;
            PerMember squares = math.Dot(residual, residual, goal.ResidualWeights), scale = default;
            for (int m = 0; m < active.Length; m++)
                scale.Set(m, b.Width, active[m].StartCycle(Math.Sqrt(squares[m]), fresh ? goal.Reduction : null));
            math.Combine(basis.Shape(0, b), [residual], [scale]);

            int size = 0;
            for (; size < restart && iterations < goal.MaxIterations && AnyIterates(active); size++, iterations++)
            {
                Block direction = directions.Shape(size, b);
                preconditioner.Apply(basis.First(size + 1)[size], direction);
                if (iterations == 0 && goal.Error > 0)
                    AimAtError(active, direction, goal);
                matrix.Apply(direction, basis.Shape(size + 1, b));
                Orthogonalize(active, size, goal.ResidualWeights);
            }
            AddCorrection(active, size, x, fresh);

            int failed = -1;
            for (int m = active.Length - 1; m >= 0; m--)
                failed = active[m].Converged || (failed >= 0 && active[failed].Broken && !active[m].Broken) ? failed : m;
            if (failed < 0 || active[failed].Broken || size == 0 || iterations >= goal.MaxIterations)
                return new(iterations, failed);
            residual = basis.Shape(0, b);
            matrix.Apply(x, residual);
            math.Combine(residual, [b, residual], [1, -1]);
        }
    }

    private static bool AnyIterates(ReadOnlySpan<Member> active)
    {
        foreach (Member member in active)
        {
            if (member.Iterates)
                return true;
        }
        return false;
    }

    private void AimAtError(ReadOnlySpan<Member> active, Block direction, in KrylovGoal goal)
    {
        PerMember squares = math.Dot(direction, direction, goal.ErrorWeights);
        for (int m = 0; m < active.Length; m++)
        {
            // The direction comes from a unit residual. A member always halves its residual, however small its error looks.
            if (active[m].Iterates)
                active[m].Target = Math.Max(active[m].Target, Math.Min(goal.Error / Math.Sqrt(squares[m]), 0.5 * active[m].Residual));
        }
    }

    private void Orthogonalize(ReadOnlySpan<Member> active, int column, Block weights)
    {
        ReadOnlySpan<Block> vectors = basis.First(column + 2);
        Block next = vectors[^1];
        math.Dots(next, vectors, weights, coefficients);
        for (int m = 0; m < active.Length; m++)
            active[m].Project(coefficients, m, active.Length, column);
        math.Combine(next, vectors, coefficients);
        PerMember squares = math.Dot(next, next, weights);
        for (int m = 0; m < active.Length; m++)
            active[m].FinishColumn(column, Math.Sqrt(squares[m]));
    }

    private void AddCorrection(ReadOnlySpan<Member> active, int size, Block x, bool fresh)
    {
        for (int m = 0; m < active.Length; m++)
            active[m].BackSubstitute(coefficients, m, active.Length, size);
        directions.First(size).CopyTo(terms);
        terms[size] = x;
        coefficients[size] = 1;
        math.Combine(x, terms.AsSpan(0, fresh ? size : size + 1), coefficients);
    }

    /// <summary>One member's least-squares problem. Basis vectors have only roughly unit length, which saves a pass over each.</summary>
    private sealed class Member(int restart)
    {
        private readonly double[] triangle = new double[(restart + 1) * restart];
        private readonly double[] right = new double[restart + 1];
        private readonly double[] lengths = new double[restart + 1];
        private readonly (double Cos, double Sin)[] rotations = new (double, double)[restart];
        private double cycleTarget;
        private double scale;
        private int size;

        public double Residual { get; private set; }

        public double Target { get; set; }

        public bool Converged => Residual <= Target && !Broken;

        public bool Broken => !double.IsFinite(Residual);

        /// <summary>A target that is not a number is never met, so the iteration limit ends the solve.</summary>
        public bool Iterates => !Converged && !Broken && Residual > cycleTarget;

        /// <summary>Returns the factor that makes the residual the first basis vector.</summary>
        public double StartCycle(double residual, double? reduction)
        {
            Residual = right[0] = residual;
            Target = reduction * residual ?? Target;
            cycleTarget = FallPerCycle * residual;
            lengths[0] = 1;
            size = 0;
            return Iterates ? 1 / residual : 0;
        }

        /// <summary>Turns the new vector's inner products into the coefficients that orthogonalise it.</summary>
        public void Project(Span<PerMember> products, int member, int width, int column)
        {
            Span<double> h = Column(column);
            double whole = products[column + 1][member], remainder = whole;
            for (int i = 0; i <= column; i++)
            {
                h[i] = products[i][member] / lengths[i];
                remainder -= h[i] * h[i];
            }
            scale = Iterates && whole > 0 ? 1 / Math.Sqrt(Math.Max(remainder, 1e-14 * whole)) : 0;
            for (int i = 0; i <= column; i++)
                products[i].Set(member, width, scale == 0 ? 0 : -scale * h[i] / lengths[i]);
            products[column + 1].Set(member, width, scale);
        }

        public void FinishColumn(int column, double length)
        {
            if (!Iterates)
                return;
            Span<double> h = Column(column);
            lengths[column + 1] = length;
            for (int i = 0; i < column; i++)
            {
                (double cos, double sin) = rotations[i];
                (h[i], h[i + 1]) = (cos * h[i] + sin * h[i + 1], cos * h[i + 1] - sin * h[i]);
            }
            double below = length / scale, diagonal = double.Hypot(h[column], below);
            rotations[column] = (h[column] / diagonal, below / diagonal);
            h[column] = diagonal;
            right[column + 1] = -rotations[column].Sin * right[column];
            right[column] *= rotations[column].Cos;
            Residual = Math.Abs(right[column + 1]);
            size = column + 1;
        }

        public void BackSubstitute(Span<PerMember> solution, int member, int width, int columns)
        {
            for (int j = columns - 1; j >= 0; j--)
            {
                Span<double> h = Column(j);
                double value = j < size ? right[j] / h[j] : 0;
                for (int i = 0; i < j && j < size; i++)
                    right[i] -= value * h[i];
                solution[j].Set(member, width, value);
            }
        }

        private Span<double> Column(int column) => triangle.AsSpan(column * (restart + 1), restart + 1);
    }
}
