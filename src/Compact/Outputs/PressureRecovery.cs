namespace Plume.Compact;

/// <summary>
/// The momentum equation gives ∇p at the nodes. Its integrals along the grid's edges are differences of p, and the
/// pressure is the field of zero mean that fits them best. The fit itself adds no error, so the pressure has the order
/// of the flow.
/// </summary>
internal sealed class PressureRecovery(RungeKutta scheme, double prandtl)
{
    private readonly Grid grid = scheme.Grid;
    private readonly FivePointSolver solver = new(scheme.Grid, new(0, scheme.Grid.X.Cells, 0, scheme.Grid.Y.Cells));
    private readonly Plane[] gradient = [scheme.Grid.NewPlane(), scheme.Grid.NewPlane()];
    private readonly Plane pressure = scheme.Grid.NewPlane(), scratch = scheme.Grid.NewPlane();

    public Plane At(double time)
    {
        FindGradient(time);
        pressure.Span.Clear();
        Lattice lattice = grid.Lattice;
        for (int j = 0; j <= lattice.Ny; j++)
            AddDifferences(grid.X, gradient[0].Span, lattice.Index(0, j), 1);
        for (int i = 0; i <= lattice.Nx; i++)
            AddDifferences(grid.Y, gradient[1].Span, lattice.Index(i, 0), lattice.Stride);
        solver.Solve(pressure);
        TensorPrimitives.Subtract(pressure.Span, grid.Integral(pressure) / grid.Area, pressure.Span);
        return pressure;
    }

    private void FindGradient(double time)
    {
        FlowRecovery flow = scheme.Flow;
        ReadOnlySpan<Plane> velocity = [flow.U, flow.V];
        scheme.Differentiate(time);
        TensorPrimitives.Negate(flow.U.Span, gradient[0].Span);
        TensorPrimitives.Negate(flow.V.Span, gradient[1].Span);
        scheme.Derive(time);
        for (int axis = 0; axis < 2; axis++)
        {
            Span<double> sum = gradient[axis].Span;
            TensorPrimitives.MultiplyAdd(scheme.State.Temperature.Span, scheme.Sources.Lift[axis], sum, sum);
            if (scheme.Sources.Force is { } force)
                TensorPrimitives.Add(force.Planes[axis].Span, sum, sum);
            grid.AddDerivative(flow.Vorticity, 1 - axis, axis == 0 ? -prandtl : prandtl, gradient[axis]);
            for (int along = 0; along < 2; along++)
            {
                scratch.Span.Clear();
                grid.AddDerivative(velocity[axis], along, -1, scratch);
                TensorPrimitives.MultiplyAdd(velocity[along].Span, scratch.Span, sum, sum);
            }
        }
    }

    /// <summary>
    /// Adds one grid line's edges to the load of the fit. A wall node has half a cell, so its edge counts twice.
    /// </summary>
    private void AddDifferences(GridAxis axis, ReadOnlySpan<double> slopes, int origin, int stride)
    {
        Span<double> load = pressure.Span;
        double scale = 1 / (axis.Spacing * axis.Spacing);
        for (int cell = 0; cell < axis.Cells; cell++)
        {
            ReadOnlySpan<double> weights = axis.CellIntegral(cell, out int first);
            double rise = 0;
            for (int k = 0; k < weights.Length; k++)
                rise += weights[k] * slopes[origin + (first + k) * stride];
            load[origin + cell * stride] -= (cell == 0 ? 2 : 1) * scale * rise;
            load[origin + (cell + 1) * stride] += (cell == axis.Cells - 1 ? 2 : 1) * scale * rise;
        }
    }
}
