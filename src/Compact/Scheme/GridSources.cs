namespace Plume.Compact;

/// <summary>The buoyancy and the sources at the nodes.</summary>
internal sealed class GridSources
{
    private readonly Grid grid;
    private readonly Coefficients coefficients;
    private readonly Formula gravity;
    private readonly double[] up = new double[2];
    private readonly double prandtl, rayleigh;
    private readonly Plane curl;

    public GridSources(Problem problem, Grid grid, Coefficients coefficients, MemberParameters members)
    {
        this.grid = grid;
        this.coefficients = coefficients;
        prandtl = coefficients.Prandtl;
        rayleigh = coefficients.MeanRayleigh;
        gravity = members.Compile("physics.gravity", problem.Up());
        gravity.Evaluate([0, 0], 0, 0, up);
        Lift = Array.ConvertAll(grid.Reorder(up), component => prandtl * rayleigh * component);
        HeatSource = problem.Heating()?[0] ?? 0;
        GridFormula Load(string key, params Expression[] outputs)
        {
            Formula formula = members.Compile(problem.KeyOf(key), outputs);
            return new(grid, formula, problem.Exact is null ? DualCells.For(formula, members, grid.X, grid.Y) : null);
        }

        Heating = HeatSource.IsZero ? null : Load("physics.heat_source", HeatSource);
        if (problem.Force() is not { } force)
            return;
        Force = Load("physics.body_force", grid.Reorder(force));
        curl = grid.NewPlane();
        Torque = grid.NewPlane();
    }

    /// <summary>The buoyant force per unit of temperature.</summary>
    public double[] Lift { get; }

    public Expression HeatSource { get; }

    public GridFormula? Heating { get; }

    public GridFormula? Force { get; }

    /// <summary>The averaged curl of the force.</summary>
    public Plane? Torque { get; }

    /// <summary>The integral of the heat source.</summary>
    public double Released { get; private set; }

    /// <summary>The kernels and the stability limits are built on Ra, Pr and gravity.</summary>
    public void RefuseNewCoefficients()
    {
        Span<double> now = stackalloc double[2];
        gravity.Evaluate([0, 0], 0, 0, now);
        coefficients.Update();
        if (coefficients.Prandtl != prandtl || coefficients.MeanRayleigh != rayleigh || !now.SequenceEqual(up))
        {
            throw CompactScope.Refusal(
                "physics", "a change of Ra, Pr or gravity after the set-up", "set the case up again");
        }
    }

    public void Update(double time)
    {
        if (Heating?.Update(time) is true)
            Released = grid.Integral(Heating.Planes[0]);
        if (Force?.Update(time) is true)
            grid.AveragedCurl(Force.Planes, curl, Torque!.Value);
    }
}
