using System.Numerics;

namespace Plume.Solvers;

/// <summary>An approximate eigenvalue, and the length of what its vector of length 1 leaves over.</summary>
/// <param name="Coordinates">Those of the vector in the basis.</param>
internal sealed record RitzPair(Complex Value, double Residual, Complex[] Coordinates);

/// <summary>Arnoldi's method: an orthonormal basis of a Krylov space, and an operator's projection on it.</summary>
/// <param name="weights">Those of the inner product.</param>
internal sealed class Arnoldi(ILinearOperator matrix, Block weights, BlockMath math) : IDisposable
{
    /// <summary>About 500 ε. If orthogonalisation shrinks a vector so far, the basis is complete.</summary>
    private const double Breakdown = 1e-13;

    /// <summary>A vector that a pass shrinks further gets a second (Daniel, Gragg, Kaufman and Stewart 1976).</summary>
    private const double Shrinkage = 0.5;

    private readonly Arena arena = new();
    private readonly List<Block> basis = [];
    private readonly List<double[]> columns = [];
    private readonly Block[] terms = new Block[BlockMath.MaxTerms];
    private readonly PerMember[] coefficients = new PerMember[BlockMath.MaxTerms];

    public int Steps => columns.Count;

    /// <summary>Those of the Hessenberg matrix.</summary>
    public IReadOnlyList<double[]> Columns => columns;

    /// <summary>Whether the operator keeps to the space, whose Ritz values are then exact.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Replaces a start vector by the eigenvector of the rightmost eigenvalue, and returns that.</summary>
    public static double Rightmost(ILinearOperator matrix, Block vector, Block weights, int steps, BlockMath math)
    {
        using Arnoldi arnoldi = new(matrix, weights, math);
        arnoldi.Start(vector);
        do
            arnoldi.Step();
        while (arnoldi.Steps < steps && !arnoldi.IsComplete);
        RitzPair pair = arnoldi.Pairs(values => values.OrderByDescending(value => value.Real)).First();

        // One more application fills the rows that the inner product does not see.
        arnoldi.Expand(pair, arnoldi.basis[^1]);
        matrix.Apply(arnoldi.basis[^1], vector);
        Normalize(vector, weights, math);
        return pair.Value.Real;
    }

    /// <returns>The length that it had.</returns>
    public static double Normalize(Block vector, Block weights, BlockMath math)
    {
        double length = Math.Sqrt(math.Dot(vector, vector, weights)[0]);
        math.Combine(vector, [vector], [length > 0 ? 1 / length : 0]);
        return length;
    }

    public void Start(Block vector)
    {
        columns.Clear();
        IsComplete = false;
        math.Copy(Vector(0), vector);
        Normalize(basis[0], weights, math);
    }

    /// <returns>The new column of the Hessenberg matrix.</returns>
    public double[] Step()
    {
        Block next = Vector(Steps + 1);
        matrix.Apply(basis[Steps], next);
        double[] column = new double[Steps + 2];
        double Length() => Math.Sqrt(math.Dot(next, next, weights)[0]);
        Orthogonalize(next, column);
        column[^1] = Length();
        double whole = Math.Sqrt(column.Sum(entry => entry * entry));
        if (column[^1] < Shrinkage * whole)
        {
            Orthogonalize(next, column);
            column[^1] = Length();
        }

        IsComplete = column[^1] <= Breakdown * whole;
        math.Combine(next, [next], [IsComplete ? 0 : 1 / column[^1]]);
        columns.Add(column);
        return column;
    }

    /// <summary>The pairs of some Ritz values. Each is found when it is asked for.</summary>
    public IEnumerable<RitzPair> Pairs(Func<List<Complex>, IEnumerable<Complex>> choose)
    {
        double[][] rows = [.. columns.Select((_, row) => columns.Select(h => row < h.Length ? h[row] : 0).ToArray())];
        foreach (Complex value in choose(Hessenberg.Eigenvalues(rows)))
        {
            Complex[] coordinates = Hessenberg.Eigenvector(rows, value);
            yield return new(value, columns[^1][^1] * coordinates[^1].Magnitude, coordinates);
        }
    }

    /// <summary>Writes the real part of a pair's vector.</summary>
    public void Expand(RitzPair pair, Block target)
    {
        math.Clear(target);
        for (int first = 0; first < pair.Coordinates.Length; first += terms.Length - 1)
        {
            int count = Gather(first, pair.Coordinates.Length, target);
            for (int i = 0; i < count; i++)
                coefficients[i] = pair.Coordinates[first + i].Real;
            math.Combine(target, terms.AsSpan(0, count + 1), coefficients);
        }
    }

    public void Dispose() => arena.Dispose();

    private Block Vector(int index)
    {
        if (index == basis.Count)
            basis.Add(arena.Block(weights.Rows));
        return basis[index];
    }

    private void Orthogonalize(Block vector, double[] column)
    {
        for (int first = 0; first <= Steps; first += terms.Length - 1)
        {
            int count = Gather(first, Steps + 1, vector);
            math.Dots(vector, terms.AsSpan(0, count), weights, coefficients.AsSpan(0, count));
            for (int i = 0; i < count; i++)
            {
                column[first + i] += coefficients[i][0];
                coefficients[i] = -coefficients[i][0];
            }

            math.Combine(vector, terms.AsSpan(0, count + 1), coefficients);
        }
    }

    /// <summary>Lists as many basis vectors as one sum takes, and then the vector that they are added to.</summary>
    private int Gather(int first, int end, Block sum)
    {
        int count = Math.Min(end - first, terms.Length - 1);
        basis.CopyTo(first, terms, 0, count);
        terms[count] = sum;
        coefficients[count] = 1;
        return count;
    }
}
