namespace Plume.Assembly;

/// <summary>An element tabulated at the points of a rule. This is all that the kernels know of it.</summary>
internal sealed unsafe class Basis
{
    public Basis(Element element, Quadrature rule, Arena arena)
    {
        Nodes = element.Count;
        Points = rule.Count;
        Degree = element.Degree;
        Polynomial[] first = [.. element.Functions, .. element.Derivatives.SelectMany(axis => axis)];
        Polynomial[] second = [.. Enumerable.Range(0, element.Dimension)
            .SelectMany(
                axis => element.Derivatives.SelectMany(other => other).Select(function => function.Derivative(axis)))];
        Trial = Tabulate(first, rule, weighted: false, arena);
        Test = Tabulate(first, rule, weighted: true, arena);
        Hessians = Tabulate(second, rule, weighted: false, arena);
    }

    public int Nodes { get; }

    public int Points { get; }

    public int Degree { get; }

    /// <summary>For each point: every node's value, then its derivative along each reference axis.</summary>
    public double* Trial { get; }

    /// <summary><see cref="Trial"/> times the points' weights.</summary>
    public double* Test { get; }

    /// <summary>For each point and each pair of reference axes, every node's second derivative.</summary>
    public double* Hessians { get; }

    private static double* Tabulate(Polynomial[] functions, Quadrature rule, bool weighted, Arena arena)
    {
        Buffer<double> table = arena.Allocate<double>(rule.Count * functions.Length);
        for (int i = 0; i < table.Length; i++)
        {
            (int point, int function) = Math.DivRem(i, functions.Length);
            table.Span[i] = functions[function].At(rule.Points[point]) * (weighted ? rule.Weights[point] : 1);
        }
        return table.Pointer;
    }
}
