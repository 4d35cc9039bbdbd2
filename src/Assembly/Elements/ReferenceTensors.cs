namespace Plume.Assembly;

/// <summary>
/// The means over the reference cell of products of an element's functions. On an affine cell, each
/// constant-coefficient term of the weak form is one of these contracted with a few numbers of the geometry. The test
/// function's index i runs fastest in all of them.
/// </summary>
internal sealed unsafe class ReferenceTensors
{
    /// <param name="rule">Exact for the convection.</param>
    public ReferenceTensors(Element element, Element velocity, Element temperature, Quadrature rule, Arena arena)
    {
        int d = element.Dimension;
        double[][] Values(Polynomial[] functions) =>
            Array.ConvertAll(functions, function => Array.ConvertAll(rule.Points, point => function.At(point)));
        double[][] values = Values(element.Functions), winds = Values(velocity.Functions);
        double[][][] slopes = Array.ConvertAll(element.Derivatives, Values);
        double[][][] windSlopes = Array.ConvertAll(velocity.Derivatives, Values);
        List<double> table = [];
        void Add(
            double[][] tests, Func<int, double> trial, double[][]? moreTests = null,
            Func<int, double>? moreTrial = null)
        {
            for (int i = 0; i < tests.Length; i++)
            {
                double sum = 0;
                for (int q = 0; q < rule.Count; q++)
                {
                    sum += rule.Weights[q]
                        * (tests[i][q] * trial(q) + (moreTests is null ? 0 : moreTests[i][q] * moreTrial!(q)));
                }
                table.Add(sum);
            }
        }

        double* Finish()
        {
            double* start = arena.Copy<double>([.. table]).Pointer;
            table.Clear();
            return start;
        }

        for (int j = 0; j < element.Count; j++)
        {
            Add(values, q => values[j][q]);
            for (int a = 0; a < d; a++)
            {
                for (int b = 0; b <= a; b++)
                    Add(slopes[a], q => slopes[b][j][q], a == b ? null : slopes[b], q => slopes[a][j][q]);
            }
        }
        Symmetric = Finish();
        for (int j = 0; j < element.Count; j++)
        {
            for (int k = 0; k < velocity.Count; k++)
            {
                for (int a = 0; a < d; a++)
                    Add(values, q => winds[k][q] * slopes[a][j][q] + windSlopes[a][k][q] * values[j][q] / 2);
            }
        }
        Convection = Finish();
        foreach (double[] hat in Values(Element.Linear(d).Functions))
            Array.ForEach(slopes, axis => Add(axis, q => -hat[q]));
        Gradient = Finish();
        Array.ForEach(Values(temperature.Functions), function => Add(values, q => function[q]));
        Buoyancy = Finish();
    }

    /// <summary>
    /// For each trial function j: φᵢ φⱼ, and then ∂ₐφᵢ ∂ᵦφⱼ, made symmetric, for each pair of axes b ≤ a.
    /// </summary>
    public double* Symmetric { get; }

    /// <summary>For each trial function j, velocity function k and axis a: φᵢ (ψₖ ∂ₐφⱼ + ½ ∂ₐψₖ φⱼ).</summary>
    public double* Convection { get; }

    /// <summary>For each pressure function λ and axis a: −λ ∂ₐφᵢ.</summary>
    public double* Gradient { get; }

    /// <summary>For each temperature function θ: φᵢ θ.</summary>
    public double* Buoyancy { get; }
}
